// Package fuzz_test sends made-up input to a whole server, and to every game.
//
// What an input costs is mostly the commits that prepare for it. So inputs share a server,
// and those that change nothing, which most do, share a scene as well. On a slow disk,
// point TMPDIR at a folder in memory.
package fuzz_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/smtptest"
	"github.com/parlor/parlor/wsproto"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

type object = parlortest.Object

// errorLog is a log handler that keeps the last error logged. No input should cause
// one.
type errorLog struct {
	slog.Handler
	logged atomic.Pointer[string]
}

func newErrorLog() *errorLog { return &errorLog{Handler: slog.DiscardHandler} }

func (f *errorLog) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelError }

func (f *errorLog) Handle(_ context.Context, record slog.Record) error {
	text := record.Message
	record.Attrs(func(attr slog.Attr) bool {
		text += " " + attr.String()
		return true
	})
	f.logged.Store(&text)
	return nil
}

func (f *errorLog) WithAttrs([]slog.Attr) slog.Handler { return f }

// stage is the server that the inputs of a fuzz target share.
type stage struct {
	server   *parlortest.Server
	errorLog *errorLog
	// hook is the only address that an input may have the server call.
	hook string
	// links gets the link of each mail to mailDomain, which no input can guess.
	links      chan string
	mailDomain string

	// begin starts the match of a new scene.
	begin  func(*scene) parlortest.Room
	scenes int
	// spare is the scene that the last input left as it was, or nil.
	spare *scene
}

func newStage(f *testing.F, begin func(*scene) parlortest.Room) *stage {
	hook := httptest.NewServer(http.NotFoundHandler())
	f.Cleanup(hook.Close)
	s := &stage{
		errorLog: newErrorLog(), hook: hook.URL + "/", begin: begin,
		links: make(chan string, 1), mailDomain: strings.ToLower(rand.Text()) + ".example",
	}
	relay := smtptest.Start(f, smtptest.Config{Filter: func(mail smtptest.Mail) error {
		if strings.HasSuffix(mail.To[0], s.mailDomain) {
			s.links <- mail.Link()
		}
		return smtptest.Reply(550, "this relay keeps no mail, or its inbox would fill")
	}})
	s.server = parlortest.Start(f, parlor.Config{
		Logger: slog.New(s.errorLog), Limits: "off", PublicURL: publicURL,
		MailConfig: parlor.MailConfig{SMTP: "smtp://" + relay.Addr, SMTPPerHour: 1 << 30},
	})
	return s
}

const publicURL = "https://games.example"

// scene is the fixture of an input: the player ada in a match that has begun, usually against
// bob, and cyd, who is in none.
type scene struct {
	// TB is the test of the current input, to which the scene's clients report.
	testing.TB
	stage         *stage
	server        *parlortest.Server
	number        int
	ada, bob, cyd *parlortest.Client
	room          parlortest.Room
	// opening is the state of the room before any input.
	opening parlortest.JSON
	// values has those of the placeholders that have been used.
	values map[string]string
	inputs int
}

// maxInputs is how many inputs a scene serves at most. It keeps a scene far younger than the
// deadlines of its rooms.
const maxInputs = 1000

// unhurried returns options under which no deadline passes during a scene.
func unhurried(gameID string) object {
	const hour = 3600
	if gameID == "rps" {
		return object{"readySec": hour, "commitSec": hour, "revealSec": hour}
	}
	return object{"readySec": hour, "turnSec": hour}
}

// againstBob begins a scene's match in one game.
func againstBob(gameID string) func(*scene) parlortest.Room {
	return func(c *scene) parlortest.Room {
		return parlortest.NewRoom(gameID, unhurried(gameID), c.ada, c.bob).Start()
	}
}

// enter returns a scene that no input has changed.
func (s *stage) enter(t *testing.T) *scene {
	if c := s.spare; c != nil {
		c.TB, s.spare = t, nil
		return c
	}
	s.scenes++
	c := &scene{TB: t, stage: s, number: s.scenes, values: make(map[string]string)}
	c.server = s.server.For(c)
	c.ada, c.bob, c.cyd = c.register("ada"), c.register("bob"), c.register("cyd")
	c.room = s.begin(c)
	c.opening = c.room.State()
	return c
}

func (c *scene) register(name string) *parlortest.Client {
	player := c.server.Register(fmt.Sprint(name, c.number))
	return player.With("X-Agent-Key", player.Key)
}

// requireSamePosition checks the parts of the room's state that a refused request must not change.
func (c *scene) requireSamePosition(now parlortest.JSON) {
	const position = "[status,turn,seats,deadline,state]"
	require.Equal(c, c.opening.Get(position).Raw, now.Get(position).Raw)
}

// leave checks that the server logged no error. It keeps the scene for the next input if this
// one left it untouched, and otherwise ends it. So an input that fails also fails alone.
func (c *scene) leave(untouched bool) {
	c.inputs++
	reusable := untouched && c.inputs < maxInputs
	if !reusable {
		c.end()
	}
	if fault := c.stage.errorLog.logged.Swap(nil); fault != nil {
		c.Fatal(*fault)
	}
	if reusable {
		c.stage.spare = c
	}
}

// close ends the last scene, once there are no more inputs.
func (s *stage) close(f *testing.F) {
	if c := s.spare; c != nil {
		c.TB, s.spare = f, nil
		c.leave(false)
	}
}

// end finishes the scene's match, and checks that its events are in order.
func (c *scene) end() {
	require.Contains(c, []int{http.StatusOK, http.StatusConflict}, c.ada.Post(c.room.Path("/resign"), nil).Status)
	events := c.room.Stored(c.bob)
	for i, event := range events {
		require.Equal(c, i+1, event.Int("sequence"))
		require.Equal(c, i == len(events)-1, event.Text("type") == wsproto.TypeMatchResult)
		require.NotEqual(c, wsproto.ReasonAborted, event.Text("payload.reason"))
	}
}

// containsURL reports whether the input has the "//" of a URL, however JSON or
// UTF-16 encodes it. Such inputs are skipped, so that the fuzzer cannot make the
// server call another host.
func containsURL(input string) bool {
	input = strings.ToLower(strings.ReplaceAll(input, "\x00", ""))
	return strings.Contains(strings.NewReplacer(`\u002f`, "/", `\`, "").Replace(input), "//")
}
