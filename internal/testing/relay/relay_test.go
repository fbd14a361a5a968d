package relay_test

import (
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/parlor/parlor/internal/testing/relay"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// end is one end of a connection through a relay.
type end struct {
	net.Conn
	t *testing.T
}

// newRelay returns a relay, and a function that opens a connection through it.
func newRelay(t *testing.T) (*relay.Relay, func() (client, server end)) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	r := relay.New(t, "tcp://"+listener.Addr().String())
	return r, func() (end, end) {
		client, err := net.Dial("tcp", strings.TrimPrefix(r.URL, "tcp://"))
		require.NoError(t, err)
		server, err := listener.Accept()
		require.NoError(t, err)
		t.Cleanup(func() { _, _ = client.Close(), server.Close() })
		return end{client, t}, end{server, t}
	}
}

func (e end) say(text string) {
	_, err := io.WriteString(e, text)
	require.NoError(e.t, err)
}

func (e end) read(patience time.Duration) (string, error) {
	require.NoError(e.t, e.SetReadDeadline(time.Now().Add(patience)))
	buffer := make([]byte, 64)
	n, err := e.Read(buffer)
	return string(buffer[:n]), err
}

func (e end) hears(want string) {
	e.t.Helper()
	text, err := e.read(time.Minute)
	require.NoError(e.t, err)
	assert.Equal(e.t, want, text)
}

func (e end) hearsNothing() {
	e.t.Helper()
	_, err := e.read(50 * time.Millisecond)
	assert.ErrorIs(e.t, err, os.ErrDeadlineExceeded)
}

func (e end) isClosed() {
	e.t.Helper()
	_, err := e.read(time.Minute)
	assert.ErrorIs(e.t, err, io.EOF)
}

func TestDataAndTheEndOfAConnectionWaitUntilEveryStallIsHealed(t *testing.T) {
	r, connect := newRelay(t)
	healAll := r.Stall()
	client, server := connect()
	healOne := r.Links()[0].StallOneWay(relay.ToServer)
	client.say("late")
	server.say("early")
	client.hearsNothing()

	healAll()
	healAll()
	client.hears("early")
	require.NoError(t, client.Close())
	server.hearsNothing()
	healOne()
	server.hears("late")
	server.isClosed()
}

func TestAHalfClosedConnectionStaysOpenForTheOtherSide(t *testing.T) {
	r, connect := newRelay(t)
	client, server := connect()
	r.Links()[0].CloseClientSide()
	client.isClosed()
	server.hearsNothing()

	client, server = connect()
	r.Links()[1].CloseServerSide()
	server.isClosed()
	client.hearsNothing()
}

func TestADelayHoldsDataBack(t *testing.T) {
	r, connect := newRelay(t)
	client, server := connect()
	r.Delay(80 * time.Millisecond)
	sent := time.Now()
	client.say("slow")
	server.hears("slow")
	assert.GreaterOrEqual(t, time.Since(sent), 80*time.Millisecond)
}

func TestAnInspectorStrikesTheDataThatItSees(t *testing.T) {
	r, connect := newRelay(t)
	r.Inspect(relay.Once(relay.ToServer, "COMMIT", (*relay.Link).Cut))
	client, server := connect()
	server.say("COMMIT")
	client.hears("COMMIT")
	client.say("COMMIT")
	server.isClosed()

	client, server = connect()
	client.say("COMMIT")
	server.hears("COMMIT")
}
