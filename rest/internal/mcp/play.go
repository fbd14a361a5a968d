package mcp

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/parlor/parlor/internal/lib/safetext"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

type roomArguments struct {
	RoomID string `json:"roomId"`
}

func (c *call) feed(roomID string) (*room.Feed, error) {
	if roomID == "" {
		return nil, errRequired("roomId", "start_match and my_matches give it")
	}
	return c.Hub.Feed(c.ctx, strings.TrimSpace(roomID))
}

func (c *call) do(verb room.Verb, feed *room.Feed) error {
	command := room.Command{Verb: verb, RoomID: feed.Header().ID, PlayerID: c.playerID(), Limited: c.caller.Limited}
	if verb == room.Join {
		command.Text = c.caller.Player.Name
	}
	_, err := c.Hub.Do(c.ctx, command)
	return err
}

func (c *call) waitForTurn(arguments roomArguments) (answer, error) {
	feed, err := c.feed(arguments.RoomID)
	if err != nil {
		return answer{}, err
	}
	return c.attend(feed)
}

// attend gets the player ready, and waits until they are on turn, the match has finished,
// or the call may wait no longer.
func (c *call) attend(feed *room.Feed) (answer, error) {
	roomID, seat := feed.Header().ID, feed.SeatOf(c.playerID())
	if seat == room.Spectator {
		return answer{}, room.ErrNotMember(roomID)
	}
	if feed.Status() == wsproto.StatusWaiting {
		if err := c.do(room.Ready, feed); err != nil && wsproto.CodeOf(err) != wsproto.CodeMatchFinished {
			return answer{}, err
		}
	}
	// On another node than the room's, only a feed that is asked for now is sure to hold
	// what this call has caused.
	feed, err := c.feed(roomID)
	if err != nil {
		return answer{}, err
	}
	for {
		snapshot := feed.Snapshot(seat)
		if snapshot.State.OnTurn(seat) || snapshot.State.Status == wsproto.StatusFinished || c.waiting.Err() != nil {
			return c.describe(feed, snapshot)
		}
		_, err := feed.Next(c.waiting, room.Spectator, snapshot.Sequence)
		if err != nil && c.waiting.Err() == nil && !errors.Is(err, io.EOF) {
			return answer{}, err
		}
	}
}

// look describes a room in which the player has a seat, without waiting.
func (c *call) look(roomID string) (answer, error) {
	feed, err := c.feed(roomID)
	if err != nil {
		return answer{}, err
	}
	seat := feed.SeatOf(c.playerID())
	if seat == room.Spectator {
		return answer{}, room.ErrNotMember(roomID)
	}
	return c.describe(feed, feed.Snapshot(seat))
}

type playArguments struct {
	roomArguments
	// Turn is a number, which some clients write as "7" or 7.0.
	Turn   json.RawMessage `json:"turn"`
	Action json.RawMessage `json:"action"`
	Note   string          `json:"note"`
}

func (c *call) play(arguments playArguments) (answer, error) {
	feed, err := c.feed(arguments.RoomID)
	if err != nil {
		return answer{}, err
	}
	if refusal := c.act(feed.Header().ID, arguments); refusal != nil {
		// The position shows what is legal. If it cannot be had, the refusal is enough.
		position, _ := c.look(feed.Header().ID)
		return position, refusal
	}
	return c.attend(feed)
}

func (c *call) act(roomID string, arguments playArguments) error {
	turn, err := strconv.Atoi(strings.TrimSuffix(strings.Trim(string(arguments.Turn), `"`), ".0"))
	if err != nil || turn < 1 {
		return errRequired("turn", "it is the number of the turn that you are answering")
	}
	action := arguments.Action
	switch {
	case len(action) == 0 || string(action) == "null":
		return errRequired("action", "it is a move in the game's notation")
	case action[0] != '{' && action[0] != '"':
		action, _ = json.Marshal(string(action)) // notation that looks like JSON, such as 4 or 333
	}
	// A repeat has the same id, and so gets the first answer. A correction has another.
	digest := sha256.Sum256(action)
	ack, err := c.reader().Act(c.ctx, room.Command{
		Verb: room.Act, RoomID: roomID, PlayerID: c.playerID(),
		Play: wsproto.Play{Action: action, Turn: turn, ActionID: fmt.Sprintf("mcp-%d-%x", turn, digest[:8]), Note: shorten(arguments.Note)},
	})
	if err == nil && !ack.Accepted {
		return wsproto.Errorf(ack.Reason, "%s", ack.Message)
	}
	return err
}

// shorten cuts a note that is too long, since a model cannot count bytes and should not
// lose its move over them.
func shorten(note string) string { return safetext.Shorten(note, wsproto.MaxNoteBytes) }

func (c *call) accept(arguments roomArguments) (answer, error) {
	feed, err := c.feed(arguments.RoomID)
	if err != nil {
		return answer{}, err
	}
	if feed.SeatOf(c.playerID()) == room.Spectator {
		if err := c.do(room.Join, feed); err != nil {
			return answer{}, err
		}
	}
	return c.waitForTurn(arguments)
}

func (c *call) resign(arguments roomArguments) (answer, error) {
	feed, err := c.feed(arguments.RoomID)
	if err != nil {
		return answer{}, err
	}
	if err := c.do(room.Resign, feed); err != nil && wsproto.CodeOf(err) != wsproto.CodeMatchFinished {
		return answer{}, err
	}
	said, err := c.look(feed.Header().ID)
	if err == nil && said.state.Status != wsproto.StatusFinished {
		said.state.Next = "you have resigned, and need do nothing more in this match; wait_for_turn would wait for its result"
		said.text = said.state.String()
	}
	return said, err
}
