package player_test

import (
	"log/slog"
	"net/netip"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/testing/storetest"
	"github.com/parlor/parlor/wsproto"
)

func TestRotationsAndBansRevokeCredentials(t *testing.T) {
	db, err := store.Open(t.Context(), storetest.Folder(t), store.Config{Logger: slog.New(slog.DiscardHandler)})
	require.NoError(t, err)
	defer db.Close()
	players, revoked := player.NewService(db, player.TokenConfig{Secret: []byte("secret")}), 0
	players.OnRevoke(func(string) { revoked++ })
	admits := func(credential string) bool {
		_, err := players.Authenticate(t.Context(), credential)
		require.Contains(t, []string{"", wsproto.CodeAuthInvalid}, wsproto.CodeOf(err))
		return err == nil
	}

	ada, key, err := players.Register("Ａda")
	require.NoError(t, err)
	assert.Equal(t, "agent-ada Ada", ada.ID+" "+ada.Name)
	for name, code := range map[string]string{"ADA": wsproto.CodeNameTaken, "a b": wsproto.CodeNameInvalid, "a": wsproto.CodeNameInvalid} {
		_, _, err := players.Register(name)
		assert.Equal(t, code, wsproto.CodeOf(err), name)
	}
	token, _, err := players.Token(ada)
	require.NoError(t, err)
	assert.Equal(t, []bool{true, true, false}, []bool{admits(key), admits(token), admits(key + "a")})

	fresh, err := players.RotateKey(ada)
	require.NoError(t, err)
	assert.Equal(t, []bool{false, false, true}, []bool{admits(key), admits(token), admits(fresh)})
	_, err = players.RotateKey(ada)
	assert.ErrorIs(t, err, player.ErrRevoked, "a second rotation with the old key")
	_, err = players.Refresh(t.Context(), ada)
	assert.ErrorIs(t, err, player.ErrRevoked)

	for _, banned := range []bool{true, false} {
		ada, err = players.Find(t.Context(), "ADA")
		require.NoError(t, err)
		require.NoError(t, players.SetBanned(ada, banned))
		assert.Equal(t, !banned, admits(fresh))
	}
	assert.Equal(t, 3, revoked)
}

func TestAnAllowlistHoldsUpToTenSingleAddresses(t *testing.T) {
	allowed, err := player.ParseAllowlist([]string{" 203.0.113.1 ", "::ffff:203.0.113.1", "2001:DB8::0:1"})
	require.NoError(t, err)
	assert.Equal(t, []string{"203.0.113.1", "2001:db8::1"}, allowed.Addrs())
	for addr, want := range map[string]bool{"203.0.113.1": true, "::ffff:203.0.113.1": true, "2001:db8::1%eth0": true, "203.0.113.10": false} {
		assert.Equal(t, want, allowed.Allows(netip.MustParseAddr(addr)), addr)
	}
	assert.False(t, allowed.Allows(netip.Addr{}))
	assert.True(t, player.Allowlist("").Allows(netip.Addr{}))

	for _, texts := range [][]string{{""}, {"203.0.113.0/24"}, {"203.0.113.1 203.0.113.2"}, strings.Fields(strings.Repeat("::1 ", 11))} {
		_, err := player.ParseAllowlist(texts)
		assert.Error(t, err, "%q", texts)
	}
}

func TestPresenceForgetsPlayersAnHourAfterTheyLeave(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var presence player.Presence
		began := time.Now()
		presence.Touch("polled")
		disconnect := presence.Connect("connected")
		<-time.After(time.Minute)
		assert.Equal(t, []time.Time{began, time.Now()}, []time.Time{presence.LastSeen("polled"), presence.LastSeen("connected")})

		<-time.After(time.Hour)
		disconnect()
		left := time.Now()
		<-time.After(time.Minute)
		assert.Equal(t, []time.Time{{}, left}, []time.Time{presence.LastSeen("polled"), presence.LastSeen("connected")})
	})
}
