package rest_test

import (
	"crypto/rand"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func registerAnyone(client *parlortest.Client) parlortest.Response {
	return client.Post("/api/players", object{"name": rand.Text()})
}

func TestAutoLimitsAreOffOnlyForLocalUse(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		config            parlor.Config
		direct, forwarded bool
	}{
		"loopback":      {parlor.Config{}, false, true},
		"localhost":     {parlor.Config{Listen: "localhost:3000"}, false, true},
		"any address":   {parlor.Config{Listen: ":3000"}, true, true},
		"public URL":    {parlor.Config{PublicURL: "https://games.example"}, true, true},
		"trusted proxy": {parlor.Config{TrustedProxy: []string{"10.0.0.1"}}, true, true},
		"on":            {parlor.Config{Limits: "on"}, true, true},
		"off":           {parlor.Config{Limits: "off", Listen: ":3000"}, false, false},
	} {
		// The harness listens on loopback whatever the config says.
		server := parlortest.Start(t, c.config)
		limited := func(client *parlortest.Client) bool { return client.Get("/metrics").Status == http.StatusUnauthorized }
		assert.Equal(t, c.direct, limited(server.Stranger()), name)
		for _, header := range []string{"X-Forwarded-For", "Forwarded", "X-Real-IP"} {
			assert.Equal(t, c.forwarded, limited(server.Stranger().With(header, "127.0.0.1")), name)
		}
		server.Stranger().Post("/api/players", make([]byte, 64<<10+1)).Want(http.StatusRequestEntityTooLarge)
	}
}

func TestAnAddressRegistersThreePlayersAnHour(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{Limits: "on"}, func(t *testing.T, server *parlortest.Server) {
		stranger := server.Stranger()
		for range 3 {
			stranger.Post("/api/players", object{"name": "x"}).Want(http.StatusBadRequest) // does not count
			registerAnyone(stranger).Want(http.StatusCreated)
			parlortest.Advance(10 * time.Minute)
		}
		refusal := registerAnyone(stranger.With("X-Forwarded-For", "192.0.2.1")) // not believed
		assert.Equal(t, 1800, refusal.Refused(http.StatusTooManyRequests, "REGISTRATION_LIMIT", "3 players an hour").Int("error.details.retryAfter"))
		assert.Equal(t, "1800", refusal.Header.Get("Retry-After"))
		registerAnyone(server.Admin()).Want(http.StatusCreated)

		parlortest.Advance(30 * time.Minute)
		registerAnyone(stranger).Want(http.StatusCreated)
		registerAnyone(stranger).Want(http.StatusTooManyRequests)
	})
}

func TestAddressComesFromTheLastHopThatIsNotATrustedProxy(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{TrustedProxy: []string{"127.0.0.1", "10.0.0.0/8"}, Max: parlor.LimitConfig{RegistrationsPerHour: 1}})
	for _, step := range []struct {
		hops  string
		isNew bool
	}{
		{"192.0.2.1", true},
		{"192.0.2.2", true},
		{"192.0.2.9, 192.0.2.1", false},
		{"192.0.2.2:5000, 10.1.2.3", false},
		{"::ffff:192.0.2.1", false},
		{"2001:db8::1", true},
		{"2001:db8::2", false},
		{"2001:db8:0:1::1", true},
	} {
		status := registerAnyone(server.Stranger().With("X-Forwarded-For", step.hops)).Status
		assert.Equal(t, step.isNew, status == http.StatusCreated, step.hops)
	}
}

func TestEachPlayerAndEachAddressGetsAHundredRequestsASecond(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{Limits: "on"}, func(t *testing.T, server *parlortest.Server) {
		ada, stranger := server.Register("ada"), server.Stranger()
		for _, client := range []*parlortest.Client{ada, stranger.With("Authorization", "Bearer wrong")} {
			parlortest.Advance(time.Second)
			for range 100 {
				assert.NotEqual(t, http.StatusTooManyRequests, client.Get("/api/lobby").Status)
			}
			refusal := client.Get("/api/lobby")
			refusal.Refused(http.StatusTooManyRequests, "RATE_LIMITED", "100 requests a second")
			assert.Equal(t, "1", refusal.Header.Get("Retry-After"))
		}
		stranger.Get("/api/lobby").Want(http.StatusTooManyRequests)
		stranger.Get("/healthz").Want(http.StatusOK)
		stranger.Get("/readyz").Want(http.StatusOK)
		ada.Get("/api/lobby").Want(http.StatusOK)
	})
}

func TestRoomsCountAgainstTheirMakerUntilTheyEnd(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{Limits: "on", Max: parlor.LimitConfig{RoomsPerPlayer: 2}})
	ada, bob := server.Register("ada"), server.Register("bob")
	create := func(options object) parlortest.Response {
		return ada.Post("/api/rooms", object{"gameId": "chess", "options": options})
	}
	create(object{"turnSec": 0.5}).Refused(http.StatusBadRequest, "OPTION_INVALID", "turnSec must be from 1")
	parlortest.NewRoom("chess", nil, ada, bob)
	room := parlortest.NewRoom("chess", nil, ada, bob)
	create(nil).Refused(http.StatusTooManyRequests, "ROOM_LIMIT", "2 rooms")
	bob.CreateRoom("chess", nil)
	bob.Post(room.Path("/resign"), nil).Want(http.StatusOK)
	create(nil).Want(http.StatusCreated)
}

func TestRoomEndsAtItsLimitOfEventsOrOfOpenSeats(t *testing.T) {
	t.Parallel()
	config := parlor.Config{Games: []engine.Game{parlortest.Puppet}, Max: parlor.LimitConfig{RoomEvents: 51}}
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) {
		result := func(roomID string) parlortest.JSON {
			stream := server.Stranger().Stream("/api/rooms/" + roomID + "/events")
			return stream.Until("match_result").Data
		}
		endless := result(server.Admin().CreateRoom("puppet", nil, "house:random", "house:random"))
		assert.Equal(t, `["aborted","the room reached the limit of 51 events"]`, endless.Get("payload.[reason,message]").Raw)
		assert.InDelta(t, 51, endless.Int("sequence"), 1)

		began := time.Now()
		assert.Equal(t, "expired", result(server.Register("ada").CreateRoom("chess", nil)).Text("payload.reason"))
		assert.Equal(t, time.Hour, time.Since(began))
	})
}

func TestMetricsNeedTheAdminKeyWhenLimitsAreOn(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{Limits: "on"})
	ada := server.Register("ada")
	parlortest.NewRoom("tic_tac_toe", nil, ada, server.Register("bob")).Start().Play(0, 1, 2)
	ada.Dial().Pending()
	server.Stranger().Get("/metrics").Refused(http.StatusUnauthorized, "AUTH_TOKEN_REQUIRED", "admin.key")
	ada.Get("/metrics").Refused(http.StatusForbidden, "FORBIDDEN", "admin.key")
	text := server.Admin().Get("/metrics").Want(http.StatusOK)
	for _, line := range []string{"\nparlor_moves_total 3\n", "\nparlor_rooms 1\n", "\nparlor_sockets 1\n", "\ngo_goroutines "} {
		assert.Contains(t, text, line)
	}
}
