package app_test

import (
	"context"
	"encoding/json"
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/apidoc"
	"github.com/parlor/parlor/internal/app"
)

func TestRoutesAndOperationsAreTheSame(t *testing.T) {
	s, err := app.New(t.Context(), app.Config{Data: t.TempDir(), Logger: slog.New(slog.DiscardHandler)})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, s.Close(context.Background())) })
	assert.Empty(t, mismatches(t, s.Router()), "describe each route in internal/apidoc/source")

	s.Router().Post("/api/new", http.NotFound)
	assert.Equal(t, []string{"POST /api/new has no operation"}, mismatches(t, s.Router()))
	assert.Contains(t, mismatches(t, chi.NewRouter()), "GET /ws has no route")
}

func mismatches(t *testing.T, router chi.Routes) (faults []string) {
	t.Helper()
	text, err := apidoc.OpenAPI()
	require.NoError(t, err)
	var document struct{ Paths map[string]map[string]any }
	require.NoError(t, json.Unmarshal(text, &document))

	routes := map[string]bool{}
	require.NoError(t, chi.Walk(router, func(method, path string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		if strings.HasPrefix(path, "/static/") {
			path = "/static/{path}"
		}
		routes[strings.Replace(method, http.MethodHead, http.MethodGet, 1)+" /"+strings.Trim(path, "/")] = true
		return nil
	}))
	for path, operations := range document.Paths {
		for method := range operations {
			route := strings.ToUpper(method) + " " + path
			if !routes[route] {
				faults = append(faults, route+" has no route")
			}
			delete(routes, route)
		}
	}
	for _, route := range slices.Sorted(maps.Keys(routes)) {
		faults = append(faults, route+" has no operation")
	}
	return faults
}
