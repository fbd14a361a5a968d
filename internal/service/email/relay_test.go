package email_test

import (
	"context"
	"crypto/tls"
	"io"
	"net"
	"net/http/httptest"
	"net/mail"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/lib/outbox"
	"github.com/parlor/parlor/internal/service/email"
	"github.com/parlor/parlor/internal/testing/smtptest"
)

func newRelay(t *testing.T, url string) *email.Relay {
	t.Helper()
	relay, err := email.ParseRelay(url, &mail.Address{Name: "Games", Address: "games@example.com"})
	require.NoError(t, err)
	return relay
}

func send(ctx context.Context, relay *email.Relay) error {
	return relay.Send(ctx, "ada@example.com", "Hello", "李明")
}

func TestMailGoesOverTLSWithThePasswordToARelayThatIsTrusted(t *testing.T) {
	t.Parallel()
	certified := httptest.NewTLSServer(nil)
	certified.Close()
	for scheme, implicit := range map[string]bool{"smtp": false, "smtps": true} {
		server := smtptest.Start(t, smtptest.Config{
			TLS: &tls.Config{Certificates: certified.TLS.Certificates}, Implicit: implicit, Password: "p@ss/word",
		})
		relay := newRelay(t, scheme+"://games:p%40ss%2Fword@"+server.Addr)
		require.ErrorContains(t, send(t.Context(), relay), "certificate", scheme)

		relay.Trust(certified.Certificate())
		require.NoError(t, send(t.Context(), relay), scheme)
		got := server.Next()
		assert.True(t, got.Encrypted, scheme)
		assert.Equal(t, "games@example.com ada@example.com 李明", got.From+" "+got.To[0]+" "+strings.TrimSpace(got.Body))
		assert.Zero(t, server.Unread())
	}
}

func TestARelayOnAnotherMachineMustOfferSTARTTLSUnlessThatIsTurnedOff(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Config{})
	_, port, _ := strings.Cut(server.Addr, ":")
	strict, lax := newRelay(t, "smtp://example.com:"+port), newRelay(t, "smtp://example.com:"+port+"?starttls=off")
	strict.MoveToLoopback()
	lax.MoveToLoopback()
	require.ErrorContains(t, send(t.Context(), strict), "STARTTLS")
	assert.Zero(t, server.Unread())
	require.NoError(t, send(t.Context(), lax))
	assert.False(t, server.Next().Encrypted)
}

// The address is IPv4's loopback in IPv6's form, which works on a machine without IPv6 too.
func TestARelayMayHaveAnIPv6AddressAndAPasswordOnAnyLoopbackAddress(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Config{Password: "right"})
	_, port, _ := strings.Cut(server.Addr, ":")
	require.NoError(t, send(t.Context(), newRelay(t, "smtp://games:right@[::ffff:127.0.0.1]:"+port)))
	assert.Equal(t, []string{"ada@example.com"}, server.Next().To)
}

func TestAMailsIDNamesTheSendersDomainAndNotTheMachine(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Config{})
	require.NoError(t, send(t.Context(), newRelay(t, "smtp://"+server.Addr)))
	assert.Regexp(t, `^<\w+@example\.com>$`, server.Next().Header.Get("Message-ID"))
}

func TestAWrongPasswordIsWorthAnotherAttemptAndIsInNoError(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Config{Password: "right"})
	err := send(t.Context(), newRelay(t, "smtp://games:hunter2@"+server.Addr))
	require.ErrorContains(t, err, "535")
	assert.NotContains(t, err.Error(), "hunter2")
	assert.NotErrorIs(t, err, outbox.ErrRefused)
}

func TestARefusalThatRepeatsTheLinkTheAddressOrThePasswordShowsNoneOfThem(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Config{Password: "right", Filter: func(m smtptest.Mail) error {
		return smtptest.Reply(554, "mail for "+strings.ToLower(m.To[0])+" has the blocked URL "+m.Link())
	}})
	const text = "Open https://games.example.com/verify/SECRET234"
	err := newRelay(t, "smtp://games:right@"+server.Addr).Send(t.Context(), "Ada+1@Example.com", "Hello", text)
	require.ErrorIs(t, err, outbox.ErrRefused)
	assert.ErrorContains(t, err, "mail for [recipient] has the blocked URL https://games.example.com/verify/[code]")

	err = send(t.Context(), newRelay(t, "smtp://games:hun%22ter%5C2@"+server.Addr))
	assert.ErrorContains(t, err, "wrong password [password]")
}

func TestARelayThatNeverGreetsIsHungUpOnWhenTheContextEnds(t *testing.T) {
	t.Parallel()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	relay := newRelay(t, "smtp://"+listener.Addr().String())
	ctx, giveUp := context.WithCancel(t.Context())
	failure := make(chan error, 1)
	go func() { failure <- send(ctx, relay) }()
	conn, err := listener.Accept()
	require.NoError(t, err)
	defer conn.Close()

	giveUp()
	require.ErrorIs(t, <-failure, context.Canceled)
	_, err = conn.Read(make([]byte, 1))
	assert.ErrorIs(t, err, io.EOF)
}
