package parlor_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

type object = map[string]any

func TestAMatchIsPlayedThroughAHostsRouter(t *testing.T) {
	t.Parallel()
	config := parlor.Config{Games: []engine.Game{countdownGame}}
	own := parlortest.Start(t, config)
	ada := own.Register("ada")
	own.Stop()
	config.Data = own.Data
	server, err := parlor.New(t.Context(), config)
	require.NoError(t, err)
	defer func() { assert.NoError(t, server.Close(t.Context())) }()

	mux, router := http.NewServeMux(), chi.NewRouter()
	mux.Handle("/", server)
	mux.Handle("/parlor/", http.StripPrefix("/parlor", server))
	router.Use(middleware.RequestID, middleware.Recoverer, middleware.Compress(1))
	router.Mount("/", server)
	router.Mount("/parlor", http.StripPrefix("/parlor", server))
	for _, handler := range []http.Handler{mux, router} {
		host := httptest.NewServer(handler)
		t.Cleanup(host.Close)
		for _, prefix := range []string{"", "/parlor"} {
			own.URL = host.URL + prefix
			roomID := ada.CreateRoom("countdown", nil, ada.ID, "house:random")
			stream, socket := ada.Stream("/api/rooms/"+roomID+"/events"), ada.Dial()
			socket.Join(roomID)
			stream.Until("turn_started")
			socket.Send(object{"type": "play_action", "roomId": roomID, "action": take{1}})
			stream.Until("turn_started")
			left := stream.Until("turn_started").Data.Int("payload.state.left")
			socket.Send(object{"type": "play_action", "roomId": roomID, "action": take{left}})
			assert.Equal(t, ada.ID, socket.Until("match_result").Text("payload.winnerId"))
			socket.Drop()
		}
		own.URL = host.URL
		assert.Contains(t, ada.Get("/").Want(http.StatusOK), "<html")
	}
}

func TestEveryGameIDHasARenderer(t *testing.T) {
	t.Parallel()
	info := countdownGame.Info()
	info.Renderer = "export const render = () => new Text('é');"
	drawn := engine.Define(info, func(*engine.Step, engine.Setup) *countdown { return new(countdown) })
	visitor := parlortest.Start(t, parlor.Config{Games: []engine.Game{drawn}}).Stranger()

	own := visitor.Get("/games/countdown/renderer.js")
	assert.EqualValues(t, info.Renderer, own.Want(http.StatusOK))
	assert.Equal(t, "text/javascript; charset=utf-8", own.Header.Get("Content-Type"))
	revisitor := visitor.With("If-None-Match", own.Header.Get("ETag"))
	revisitor.Get("/games/countdown/renderer.js").Want(http.StatusNotModified)
	for _, id := range []string{"chess", "removed", "%22%3Cb%3E"} {
		assert.Contains(t, revisitor.Get("/games/"+id+"/renderer.js").Want(http.StatusOK), `export * from "/static/games/generic.js"`)
	}
	visitor.Get("/static/games/generic.js").Want(http.StatusOK)
}

func TestAServerDoesNotStartWithAPluginThatItCannotUse(t *testing.T) {
	t.Parallel()
	config := parlor.Config{Data: t.TempDir(), PluginConfig: parlor.PluginConfig{Plugins: t.TempDir()}}
	file := filepath.Join(config.Plugins, "half.wasm")
	require.NoError(t, os.WriteFile(file, []byte("\x00asm\x01\x00\x00\x00\x01\x7f"), 0o600))
	_, err := parlor.New(t.Context(), config)
	assert.EqualError(t, err, "plugin "+file+": not a usable WebAssembly module: it is cut short")
}
