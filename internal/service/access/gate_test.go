package access_test

import (
	"context"
	"log/slog"
	"net/http"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/access"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/testing/storetest"
	"github.com/parlor/parlor/wsproto"
)

func newGate(t *testing.T, players player.Store) *access.Gate {
	gate, err := access.NewGate(access.Config{
		Players: player.NewService(players, player.TokenConfig{Secret: []byte("secret")}), Presence: new(player.Presence), AdminKey: "admin", Mode: access.UnlessLocal,
		TrustedProxies: []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24")},
		Limits:         access.Limits{RegistrationsPerHour: 2, SocketsPerPlayer: 9, SocketsPerAddress: 9},
	})
	require.NoError(t, err)
	return gate
}

// from is a request as the server would be handed it. Nothing is sent.
func from(peer, forwardedFor string) *http.Request {
	r := &http.Request{RemoteAddr: peer, Host: "localhost", Header: http.Header{}}
	if forwardedFor != "" {
		r.Header.Set("X-Forwarded-For", forwardedFor)
	}
	return r
}

func TestOnlyTrustedProxiesNameTheClient(t *testing.T) {
	gate := newGate(t, nil)
	for _, c := range []struct {
		peer, header, network string
		limited               bool
	}{
		{"127.0.0.1:1", "", "127.0.0.1", false},
		{"127.0.0.1:1", "203.0.113.1", "127.0.0.1", true},
		{"203.0.113.2:1", "127.0.0.1", "203.0.113.2", true},
		{"192.0.2.1:1", "203.0.113.9, 203.0.113.1, 192.0.2.2", "203.0.113.1", true},
		{"192.0.2.1:1", "nonsense", "192.0.2.1", true},
		{"[2001:db8::1]:1", "", "2001:db8::/64", true},
	} {
		caller := gate.Anonymous(from(c.peer, c.header))
		assert.Equal(t, []any{c.network, c.limited}, []any{caller.Network(), caller.Limited}, "%+v", c)
	}
}

func TestRegistrationsAndAllowlists(t *testing.T) {
	db, err := store.Open(t.Context(), storetest.Folder(t), store.Config{Logger: slog.New(slog.DiscardHandler)})
	require.NoError(t, err)
	defer db.Close()
	gate, home, away := newGate(t, db), from("203.0.113.1:1", ""), from("203.0.113.2:1", "")

	ada, key, err := gate.Register(gate.Anonymous(home), "ada")
	require.NoError(t, err)
	var codes []string
	for _, name := range []string{"ada", "bob", "cyd"} {
		_, _, err := gate.Register(gate.Anonymous(home), name)
		codes = append(codes, wsproto.CodeOf(err))
	}
	assert.Equal(t, []string{wsproto.CodeNameTaken, "", wsproto.CodeRegistrationLimit}, codes, "a refusal is not counted")

	var (
		ended  []string
		caller access.Caller
	)
	for _, r := range []*http.Request{home, away} {
		caller, err = gate.IdentifyBy(r, key)
		require.NoError(t, err)
		release, err := gate.OpenSession(t.Context(), caller, func(error) { ended = append(ended, r.RemoteAddr) })
		require.NoError(t, err)
		defer release()
	}
	require.NoError(t, gate.SetAllowedIPs(ada.ID, "203.0.113.1"))
	assert.Equal(t, []string{away.RemoteAddr}, ended)

	_, err = gate.OpenSession(t.Context(), caller, nil)
	assert.Equal(t, wsproto.CodeForbidden, wsproto.CodeOf(err), "a handshake from before the change")
	caller, err = gate.IdentifyBy(away, key)
	assert.Equal(t, wsproto.CodeForbidden, wsproto.CodeOf(err))
	assert.Equal(t, "address 203.0.113.2", caller.Key(), "it spends nothing of the owner's rate")
	_, err = gate.IdentifyBy(home, key)
	assert.NoError(t, err)
}

func TestEndingASessionHoldsNoLockAndHappensOnce(t *testing.T) {
	gate := newGate(t, nil)
	var counts []int
	release, err := gate.OpenSession(t.Context(), access.Caller{}, func(error) { counts = append(counts, gate.Sessions()) })
	require.NoError(t, err)
	expired, cancel := context.WithCancel(t.Context())
	cancel()
	for range 2 {
		assert.ErrorIs(t, gate.Close(expired), context.Canceled)
	}
	assert.Equal(t, []int{1}, counts)
	release()
	assert.NoError(t, gate.Close(t.Context()))
}
