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

// faults keeps an error that the server logged, which no input should cause.
type faults struct {
	slog.Handler
	logged atomic.Pointer[string]
}

func (f *faults) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelError }

func (f *faults) Handle(_ context.Context, record slog.Record) error {
	text := record.Message
	record.Attrs(func(attr slog.Attr) bool {
		text += " " + attr.String()
		return true
	})
	f.logged.Store(&text)
	return nil
}

func (f *faults) WithAttrs([]slog.Attr) slog.Handler { return f }

// stage is a server that many inputs share.
type stage struct {
	server *parlortest.Server
	faults *faults
	// hook is the only address that an input may have the server call.
	hook   string
	scenes int
}

func newStage(f *testing.F) *stage {
	hook := httptest.NewServer(http.NotFoundHandler())
	f.Cleanup(hook.Close)
	s := &stage{faults: &faults{Handler: slog.DiscardHandler}, hook: hook.URL + "/"}
	s.server = parlortest.Start(f, parlor.Config{Logger: slog.New(s.faults), Limits: "off"})
	return s
}

// scene is made anew for each input: ada and bob in a match that has begun, and
// cyd, who is idle.
type scene struct {
	*testing.T
	ada, bob, cyd *parlortest.Client
	room          parlortest.Room
	// names fills in $ROOM and the like.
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

// position is what a refusal must leave as it was.
func (c *scene) position() string {
	return c.room.State().Get("[status,turn,seats,deadline,state]").Raw
}

// end checks that the server has come to no harm.
func (s *stage) end(c *scene) {
	require.Contains(c, []int{http.StatusOK, http.StatusConflict}, c.bob.Post(c.room.Path("/resign"), nil).Status)
	events := c.room.Stored(c.bob)
	for i, event := range events {
		require.Equal(c, i+1, event.Int("sequence"))
		require.Equal(c, i == len(events)-1, event.Text("type") == wsproto.TypeMatchResult)
		require.NotEqual(c, wsproto.ReasonAborted, event.Text("payload.reason"))
	}
	if fault := s.faults.logged.Swap(nil); fault != nil {
		c.Fatal(*fault)
	}
}

func (c *scene) fill(text string) string { return strings.NewReplacer(c.names...).Replace(text) }

// namesAHost finds the "//" of a URL, however JSON or UTF-16 spells it.
func namesAHost(input string) bool {
	input = strings.ToLower(strings.ReplaceAll(input, "\x00", ""))
	return strings.Contains(strings.NewReplacer(`\u002f`, "/", `\`, "").Replace(input), "//")
}
