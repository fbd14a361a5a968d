package outbound

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The guard is tested as a function: none of these addresses is dialled.
func TestOnlyPublicAddressesArePermitted(t *testing.T) {
	client := NewClient([]netip.Prefix{netip.MustParsePrefix("10.1.0.0/16")})
	for address, want := range map[string]bool{
		"8.8.8.8": true, "2606:4700::1": true, "::ffff:8.8.8.8": true, "10.1.2.3": true,
		"10.2.0.1": false, "172.16.0.1": false, "192.168.1.1": false, "169.254.169.254": false, "100.64.0.1": false,
		"0.0.0.0": false, "0.1.2.3": false, "224.0.0.1": false, "255.255.255.255": false, "::": false, "fd00::1": false,
		"fe80::1%eth0": false, "::ffff:192.168.1.1": false, "64:ff9b::a00:1": false, "2002:a00:1::": false, "fec0::1": false,
	} {
		assert.Equal(t, want, client.permits(netip.MustParseAddr(address), true), address)
	}
	for _, address := range []string{"127.0.0.1", "127.9.9.9", "::1", "::ffff:127.0.0.1"} {
		assert.True(t, client.permits(netip.MustParseAddr(address), true), address)
		assert.False(t, client.permits(netip.MustParseAddr(address), false), address)
	}
}

func TestCheckRefusesATargetThatIsSureToFail(t *testing.T) {
	client := NewClient(nil)
	require.NoError(t, client.Check(Target{URL: "https://bot.example/hook"}))
	require.NoError(t, client.Check(Target{URL: "http://localhost:8101/mcp", Loopback: true}))
	require.ErrorIs(t, client.Check(Target{URL: "http://localhost:8101/mcp"}), ErrForbiddenAddress)
	require.ErrorIs(t, client.Check(Target{URL: "http://[fd00::1]/", Loopback: true}), ErrForbiddenAddress)
	for _, text := range []string{"", "bot.example", "ftp://bot.example", "http://"} {
		require.ErrorContains(t, client.Check(Target{URL: text}), "http or https", text)
	}
}

func TestPost(t *testing.T) {
	mux := http.NewServeMux()
	mux.HandleFunc("/echo", func(w http.ResponseWriter, r *http.Request) { _, _ = io.Copy(w, r.Body) })
	mux.Handle("/moved", http.RedirectHandler("/echo", http.StatusTemporaryRedirect))
	server := httptest.NewServer(mux)
	defer server.Close()
	client := NewClient(nil)
	defer client.Close()
	post := func(path string, loopback bool, body string) (int, []byte, error) {
		return client.Post(t.Context(), Target{server.URL + path, loopback}, nil, []byte(body))
	}

	status, reply, err := post("/echo", true, `{"a":1}`)
	require.NoError(t, err)
	assert.Equal(t, http.StatusOK, status)
	assert.JSONEq(t, `{"a":1}`, string(reply))

	_, _, err = post("/echo", false, `{}`)
	require.ErrorIs(t, err, ErrForbiddenAddress, "the open connection must not be reused")

	status, _, err = post("/moved", true, `{}`)
	require.NoError(t, err)
	assert.Equal(t, http.StatusTemporaryRedirect, status)

	mux.HandleFunc("/large", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, strings.Repeat("x", MaxReplyBytes+1))
	})
	_, _, err = post("/large", true, `{}`)
	require.ErrorIs(t, err, ErrReplyTooLarge)
}

func TestAHostThatNeverAnswersTheTLSHandshakeIsHungUpOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ours, theirs := net.Pipe()
		client := NewClient(nil)
		defer client.Close()
		client.UseNetworkOf(WithNetwork(t.Context(), func(context.Context, string, string) (net.Conn, error) { return ours, nil }))
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, _, err := client.Post(ctx, Target{URL: "https://bot.example/hook"}, nil, nil)
		require.ErrorIs(t, err, context.DeadlineExceeded)

		require.NoError(t, theirs.SetReadDeadline(time.Now().Add(time.Minute)))
		_, err = io.Copy(io.Discard, theirs)
		assert.NoError(t, err, "the connection is still open")
	})
}
