package native

import (
	"encoding/json"
	"fmt"
	"net/http"
	"runtime"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func (a api) createRoom(c *call) error {
	var body struct {
		GameID  string          `json:"gameId"`
		Players []string        `json:"players"`
		Options json.RawMessage `json:"options"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	if body.GameID == "" {
		return decode.BadField("gameId", "is required; GET /api/games lists them")
	}
	feed, err := a.Lobby.Challenge(c.Context(), lobby.Challenge{
		By: c.caller.Player, GameID: body.GameID, Players: body.Players, Options: body.Options, Limited: c.caller.Limited,
	})
	if err != nil {
		return err
	}
	return c.answerRoom(http.StatusCreated, feed)
}

// roomView is a room as one caller may see it.
type roomView struct {
	Room     wsproto.RoomState     `json:"room"`
	Private  *wsproto.Private      `json:"private,omitempty"`
	Faults   []wsproto.FaultReport `json:"faults,omitempty"`
	SeasonID string                `json:"seasonId,omitempty"`
}

func (c *call) viewOf(feed *room.Feed) roomView {
	snapshot := feed.Snapshot(feed.SeatOf(c.caller.Player.ID))
	return roomView{Room: snapshot.State, Private: snapshot.Private}
}

func (c *call) answerRoom(status int, feed *room.Feed) error { return c.answer(status, c.viewOf(feed)) }

func (a api) listRooms(c *call) error {
	rooms := []wsproto.RoomState{}
	for _, feed := range a.Hub.RoomsOf(c.Context(), c.caller.Player.ID) {
		rooms = append(rooms, feed.State())
	}
	return c.answer(http.StatusOK, object{"rooms": rooms})
}

func (a api) getRoom(c *call) error {
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	view := c.viewOf(feed)
	// Bots poll a live room for every move, so that must not cost a query.
	if view.Room.Status == wsproto.StatusFinished {
		view.Faults, err = a.Faults.Of(c.Context(), feed, c.leagueViewer())
		if err != nil {
			return err
		}
		view.SeasonID, err = a.Seasons.OfRoom(c.Context(), view.Room.RoomID)
		if err != nil {
			return err
		}
	}
	return c.answer(http.StatusOK, view)
}

func (a api) joinRoom(c *call) error {
	var body struct {
		RoomID string `json:"roomId"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	return a.do(c, room.Command{Verb: room.Join, RoomID: body.RoomID, Text: c.caller.Player.Name})
}

func (a api) command(verb room.Verb) handler {
	return func(c *call) error { return a.do(c, room.Command{Verb: verb, RoomID: c.param("id")}) }
}

// do gives a command in the caller's name, and answers with the room.
func (a api) do(c *call, command room.Command) error {
	command.PlayerID, command.Limited = c.caller.Player.ID, c.caller.Limited
	if _, err := a.Hub.Do(c.Context(), command); err != nil {
		return fmt.Errorf("%s in room %.64q: %w", command.Verb, command.RoomID, err)
	}
	feed, err := a.Hub.Feed(c.Context(), command.RoomID)
	if err != nil {
		return service.AfterChange(err)
	}
	return c.answerRoom(http.StatusOK, feed)
}

func (a api) act(c *call) error {
	command := room.Command{Verb: room.Act, RoomID: c.param("id"), PlayerID: c.caller.Player.ID}
	if err := c.read(&command.Play); err != nil {
		return err
	}
	ack, err := a.reader().Act(c.Context(), command)
	if err != nil {
		return err
	}
	if !ack.Accepted {
		return &wsproto.Error{Code: ack.Reason, Message: ack.Message, Details: object{
			"roomId": ack.RoomID, "actionId": ack.ActionID, "sequence": ack.Sequence, "accepted": false, "duplicate": ack.Duplicate,
		}}
	}
	return c.answer(http.StatusOK, ack)
}

func (a api) getRecord(c *call) error {
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	record, err := feed.Record()
	if err != nil {
		return err
	}
	record.Provenance, err = a.Leagues.Provenance(c.Context(), feed.Header(), a.BaseURL(c.Request))
	if err != nil {
		return err
	}
	httpx.StreamJSON(c.w, record.WriteJSON)
	runtime.KeepAlive(feed) // other readers share a long match for as long as its feed is held
	return nil
}
