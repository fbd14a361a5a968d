package outbound

import (
	"context"
	"net"
	"net/http"
)

// Dial opens a connection, as [net.Dialer.DialContext] does.
type Dial func(ctx context.Context, network, address string) (net.Conn, error)

type networkKey struct{}

// WithNetwork returns a context in which to start a server whose calls go to a simulated
// network. A test with a simulated clock needs one, since that clock cannot advance while
// a real socket is being read.
func WithNetwork(ctx context.Context, dial Dial) context.Context {
	return context.WithValue(ctx, networkKey{}, dial)
}

// UseNetworkOf has the client call through the context's simulated network, if it has one.
// It must come before the first call.
func (c *Client) UseNetworkOf(ctx context.Context) {
	if dial, ok := ctx.Value(networkKey{}).(Dial); ok {
		c.public.Transport.(*http.Transport).DialContext = dial
		c.local.Transport.(*http.Transport).DialContext = dial
	}
}
