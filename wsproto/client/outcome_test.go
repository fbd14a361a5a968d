package client_test

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// refuseFirstRoom answers the first request for a room with STORAGE_UNAVAILABLE.
type refuseFirstRoom struct {
	http.RoundTripper
	details  string
	requests int
}

func (r *refuseFirstRoom) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.URL.Path != "/api/rooms" {
		return r.RoundTripper.RoundTrip(request)
	}
	r.requests++
	if r.requests > 1 {
		return r.RoundTripper.RoundTrip(request)
	}
	body := `{"success":false,"error":{"code":"STORAGE_UNAVAILABLE","details":` + r.details + `}}`
	return &http.Response{StatusCode: http.StatusServiceUnavailable, Body: io.NopCloser(strings.NewReader(body))}, nil
}

func TestAChallengeIsRepeatedOnlyIfItCertainlyMadeNoRoom(t *testing.T) {
	inBubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		challenge := func(name, details string) error {
			transport := &refuseFirstRoom{RoundTripper: server.HTTP.Transport, details: details}
			api := client.Client{Server: server.URL, HTTP: &http.Client{Transport: transport}, Key: server.Register(name).Key}
			_, err := connectAt(t, api, client.Bot{}).Challenge(t.Context(), "tic_tac_toe", nil, name, "house:random")
			return err
		}
		require.NoError(t, challenge("ada", `{}`))
		assert.Equal(t, wsproto.CodeStorageUnavailable, wsproto.CodeOf(challenge("bob", `{"outcome":"unknown"}`)))
	})
}

func TestAMoveWithAnUnknownOutcomeIsSentAgainWithTheSameID(t *testing.T) {
	s, _ := startScript(t, client.Bot{})
	first := s.hear("play_action")
	for _, code := range []string{"STORAGE_UNAVAILABLE", "ROOM_UNREACHABLE"} {
		s.say(`{"type":"error","code":%q,"details":{"outcome":"unknown"},"roomId":"r","actionId":%q}`, code, first.Text("actionId"))
		assert.Equal(t, first, s.hear("play_action"))
	}
}
