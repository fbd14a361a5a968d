package rest_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestTheRoutersOwnRefusalsComeInTheEnvelopeOfEachAPI(t *testing.T) {
	t.Parallel()
	stranger := parlortest.Start(t, parlor.Config{}).Stranger()
	for _, api := range []struct{ route, fields, message string }{
		{"/api/match/start", `["success","error"]`, "error.message"},
		{"/api/agents", `["details","error","message"]`, "message"},
		{"/api/v1/test/start", `["error"]`, "error"},
		{"/mcp", `["error","id","jsonrpc"]`, "error.message"},
	} {
		for cause, body := range map[string]parlortest.JSON{
			"--allow-origin":    stranger.With("Origin", "https://foe.example").Post(api.route, nil).Want(http.StatusForbidden),
			"takes POST":        stranger.Get(api.route).Want(http.StatusMethodNotAllowed),
			"there is no route": stranger.Post(api.route+"/a/b/c", nil).Want(http.StatusNotFound),
		} {
			assert.Equal(t, api.fields, body.Get("@keys").Raw, api.route)
			assert.Contains(t, body.Text(api.message), cause, api.route)
		}
	}
}
