package app_test

import (
	"net/http"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// runAdmin returns what "parlor admin" prints, if it has the status.
func runAdmin(t *testing.T, server *parlortest.Server, status int, args ...string) string {
	t.Helper()
	output, got := runParlor(t, append(append([]string{"admin"}, args...),
		"--server", server.URL, "--key-file", filepath.Join(server.Data, "admin.key"))...)
	assert.Equal(t, status, got, output)
	return output
}

func TestBanClosesSocketsAndStreamsUntilItIsLifted(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("エイダ"), server.Register("bob")
	room := parlortest.NewRoom("tic_tac_toe", object{"turnSec": 3600}, ada, bob).Start()
	socket, stream, others := ada.Dial(), ada.Stream(room.Path("/events")), bob.Dial()
	socket.Pending()

	assert.Equal(t, "agent-エイダ is banned\n", runAdmin(t, server, 0, "ban", "エイダ"))
	assert.Equal(t, 4401, socket.UntilClosed())
	assert.NotContains(t, parlortest.Pick(stream.Rest(), "type"), "match_result")
	assert.Empty(t, others.Pending())
	server.Restart()
	room.Act(0, object{"position": 4}).Refused(http.StatusUnauthorized, "AUTH_TOKEN_INVALID", "banned")
	assert.JSONEq(t, `{"playerId":"agent-エイダ","name":"エイダ","banned":true,"allowedIps":[]}`,
		server.Admin().Post("/api/admin/players/"+ada.ID+"/ban", nil).Want(http.StatusOK).Get("data.player").Raw)

	assert.Equal(t, "agent-エイダ is not banned\n", runAdmin(t, server, 0, "unban", ada.ID))
	room.Play(4)
	assert.Equal(t, "parlor: there is no player \"no/body\"\n", runAdmin(t, server, 1, "ban", "no/body"))
}

func TestAdminLetsBackAnAgentThatLockedItselfOut(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada := server.Register("ada")
	ada.With("X-Agent-Key", ada.Key).Do(http.MethodPut, "/api/agents/me/settings", `{"allowedIps":["192.0.2.1"]}`).Want(http.StatusOK)
	ada.Get("/api/rooms").Refused(http.StatusForbidden, "FORBIDDEN", "allowedIps")
	assert.Equal(t, "agent-ada may call from any address\n", runAdmin(t, server, 0, "clear-allowed-ips", "ada"))
	settings := ada.With("X-Agent-Key", ada.Key).Get("/api/agents/me").Want(http.StatusOK)
	assert.Equal(t, "[]", settings.Get("settings.allowedIps").Raw)
}

func TestAbortEndsARoomUnratedAtAnyStage(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	ada, bob := server.Register("ada"), server.Register("bob")
	options := object{"turnSec": 3600, "readySec": 3600}
	for _, room := range []parlortest.Room{
		parlortest.NewRoom("tic_tac_toe", options, ada, bob), parlortest.NewRoom("tic_tac_toe", options, ada, bob).Start().Play(4),
	} {
		stream := bob.Stream(room.Path("/events"))
		assert.Equal(t, "room "+room.ID+" is aborted\n", runAdmin(t, server, 0, "abort", room.ID))
		assert.JSONEq(t, `["aborted",true,"the operator ended the match"]`,
			stream.Until("match_result").Data.Get("payload.[reason,cancelled,message,ratings]").Raw)
		server.Admin().Post("/api/admin/rooms/"+room.ID+"/abort", nil).Refused(http.StatusConflict, "MATCH_ALREADY_FINISHED", "over")
	}
	server.Admin().Post("/api/admin/rooms/x/abort", nil).Refused(http.StatusNotFound, "ROOM_NOT_FOUND", `"x"`)
}

func TestAdminRoutesNeedTheAdminKeyEvenWithLimitsOff(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{Limits: "off"})
	ada := server.Register("ada")
	for _, path := range []string{"players/ada/ban", "players/ada/unban", "players/ada/clear-allowed-ips", "rooms/x/abort"} {
		server.Stranger().Post("/api/admin/"+path, nil).Refused(http.StatusUnauthorized, "AUTH_TOKEN_REQUIRED", "admin.key")
		ada.Post("/api/admin/"+path, nil).Refused(http.StatusForbidden, "FORBIDDEN", "admin.key")
	}
}
