// Package fuzz_test sends made-up input to a whole server, and to every game.
package fuzz_test

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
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

// stage is the server that all inputs of a fuzz target share.
type stage struct {
	server   *parlortest.Server
	errorLog *errorLog
	// hook is the only address that an input may have the server call.
	hook   string
	scenes int
}

func newStage(f *testing.F) *stage {
	hook := httptest.NewServer(http.NotFoundHandler())
	f.Cleanup(hook.Close)
	s := &stage{errorLog: &errorLog{Handler: slog.DiscardHandler}, hook: hook.URL + "/"}
	s.server = parlortest.Start(f, parlor.Config{Logger: slog.New(s.errorLog), Limits: "off"})
	return s
}

// scene is the fixture that each input gets to itself: the players ada and bob in a
// match that has begun, and cyd, who is in none.
type scene struct {
	*testing.T
	ada, bob, cyd *parlortest.Client
	room          parlortest.Room
	// names alternates placeholders, such as $ROOM, and their values.
	names []string
}

func (s *stage) scene(t *testing.T, gameID string) *scene {
	s.scenes++
	server := s.server.For(t)
	register := func(name string) *parlortest.Client {
		player := server.Register(fmt.Sprint(name, s.scenes))
		return player.With("X-Agent-Key", player.Key)
	}
	c := &scene{T: t, ada: register("ada"), bob: register("bob"), cyd: register("cyd")}
	c.room = parlortest.NewRoom(gameID, nil, c.ada, c.bob).Start()
	c.names = []string{
		"$ROOM", c.room.ID, "$ADA", c.ada.ID, "$BOB", c.bob.ID, "$CYD", c.cyd.ID, "$NEW", fmt.Sprint("new", s.scenes),
		"$HOOK", s.hook, "$SOON", time.Now().Add(time.Hour).Format(time.RFC3339),
	}
	return c
}

// position returns the parts of the room's state that a refused request must not
// change.
func (c *scene) position() string {
	return c.room.State().Get("[status,turn,seats,deadline,state]").Raw
}

// end finishes the scene's match, and checks that its events are in order and that
// the server logged no error.
func (s *stage) end(c *scene) {
	require.Contains(c, []int{http.StatusOK, http.StatusConflict}, c.bob.Post(c.room.Path("/resign"), nil).Status)
	events := c.room.Stored(c.bob)
	for i, event := range events {
		require.Equal(c, i+1, event.Int("sequence"))
		require.Equal(c, i == len(events)-1, event.Text("type") == wsproto.TypeMatchResult)
		require.NotEqual(c, wsproto.ReasonAborted, event.Text("payload.reason"))
	}
	if fault := s.errorLog.logged.Swap(nil); fault != nil {
		c.Fatal(*fault)
	}
}

func (c *scene) fill(text string) string { return strings.NewReplacer(c.names...).Replace(text) }

// containsURL reports whether the input has the "//" of a URL, however JSON or
// UTF-16 encodes it. Such inputs are skipped, so that the fuzzer cannot make the
// server call another host.
func containsURL(input string) bool {
	input = strings.ToLower(strings.ReplaceAll(input, "\x00", ""))
	return strings.Contains(strings.NewReplacer(`\u002f`, "/", `\`, "").Replace(input), "//")
}
