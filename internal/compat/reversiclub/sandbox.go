package reversiclub

import (
	"context"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	sandboxTag = "reversi-sandbox"
	// sandboxWait leaves a person time to start their bot.
	sandboxWait    = 10 * time.Minute
	sandboxTurnSec = 30
	// testLifetime outlasts the wait and the slowest game.
	testLifetime = time.Hour
	// earlyPing is how long before its test a ping counts: a bot checks its key first.
	earlyPing = time.Minute
)

// Steps is a set of things that a bot has been seen to do. The values are stored.
type Steps int

// The steps of a test.
const (
	Pinged Steps = 1 << iota
	Listed
	ReadRules
	Polled
	PolledAgain
	Moved
	SawFinish

	allSteps = SawFinish<<1 - 1
)

// Test is one run through the checklist, in a sandbox match whose id it shares.
type Test struct {
	RoomID    string
	PlayerID  string
	CreatedAt time.Time
	Done      Steps
}

// ErrNoTest is how a [TestStore] says that it has none.
var ErrNoTest = wsproto.Errorf(wsproto.CodeNotFound, "you have no such test; POST /api/v1/test/start begins one")

// TestStore keeps tests.
type TestStore interface {
	CreateTest(test Test) error
	// Test returns the player's test in that room, or their latest for "".
	Test(ctx context.Context, playerID, roomID string) (Test, error)
	// MarkTestSteps adds to the steps that are done.
	MarkTestSteps(roomID string, steps Steps) error
}

// Has reports that all of the steps are done.
func (t Test) Has(steps Steps) bool { return t.Done&steps == steps }

func (t Test) expired() bool { return time.Since(t.CreatedAt) >= testLifetime }

// TestStatus is "running", "passed", or "failed" once the test can no longer be passed.
func (c *Club) TestStatus(ctx context.Context, test Test) (string, error) {
	switch {
	case test.Has(allSteps):
		return "passed", nil
	case test.expired():
		return "failed", nil
	case test.Has(Moved):
		return "running", nil
	}
	m, err := c.Match(ctx, test.RoomID)
	if err == nil && m.Status == wsproto.StatusFinished {
		return "failed", nil
	}
	return "running", err
}

// StartTest makes an unrated game against a house bot. It ends the player's
// earlier one, so that a bot which looks for its match finds only this.
func (c *Club) StartTest(ctx context.Context, p player.Player, limited bool) (Test, error) {
	for _, feed := range c.Hub.RoomsOf(ctx, p.ID) {
		if header := feed.Header(); header.Tag == sandboxTag {
			_, err := c.Hub.Do(ctx, room.Command{Verb: room.Resign, RoomID: header.ID, PlayerID: p.ID})
			if err != nil && wsproto.CodeOf(err) != wsproto.CodeMatchFinished {
				return Test{}, err
			}
		}
	}
	m, err := c.challenge(ctx, lobby.Challenge{By: p, Players: []string{p.ID, housebot.Random}, Tag: sandboxTag, Limited: limited},
		map[string]any{"readySec": sandboxWait.Seconds(), "turnSec": sandboxTurnSec, "illegalMove": wsproto.IllegalMoveReject, "series": nil})
	if err != nil {
		return Test{}, err
	}
	test := Test{RoomID: m.ID, PlayerID: p.ID, CreatedAt: m.CreatedAt.Time}
	if pinged, _ := c.pinged.Get(p.ID); time.Since(pinged) < earlyPing {
		test.Done = Pinged
	}
	c.pinged.Remove(p.ID)
	return test, service.AfterChange(c.Store.CreateTest(test))
}

// MarkStep credits the player's latest test with a step that belongs to no match.
func (c *Club) MarkStep(ctx context.Context, playerID string, step Steps) {
	if step == Pinged {
		c.notePing(playerID)
	}
	c.markSteps(ctx, playerID, "", step)
}

// MarkStepsIn credits steps that were taken in a match, if that is a sandbox.
func (c *Club) MarkStepsIn(ctx context.Context, m *Match, steps Steps) {
	if m.Tag != sandboxTag {
		return
	}
	if m.Status == wsproto.StatusFinished && steps&(Polled|Moved) != 0 {
		steps |= SawFinish
	}
	c.markSteps(ctx, m.CreatedBy, m.ID, steps)
}

// markSteps never fails its request, which has had its effect by now.
func (c *Club) markSteps(ctx context.Context, playerID, roomID string, steps Steps) {
	test, err := c.Store.Test(context.WithoutCancel(ctx), playerID, roomID)
	if steps&test.Done&Polled != 0 {
		steps |= PolledAgain
	}
	if err == nil && !test.expired() && !test.Has(steps) {
		err = c.Store.MarkTestSteps(test.RoomID, steps)
	}
	if err != nil && !errors.Is(err, ErrNoTest) {
		c.Logger.Warn("cannot update a sandbox checklist", "player", playerID, "room", test.RoomID, "error", err)
	}
}
