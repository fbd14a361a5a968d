// Package outbound calls URLs that players supply, without letting them aim the
// server at its own network.
package outbound

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"syscall"
	"time"
)

// MaxReplyBytes is the most that is read of an answer.
const MaxReplyBytes = 64 << 10

const maxURLBytes = 2048

// connectLimit bounds dialling, and then the TLS handshake. A call's context does not: package
// http goes on connecting after that has ended, in case a later call can use the connection.
const connectLimit = 15 * time.Second

// Errors from a [Client].
var (
	ErrForbiddenAddress = errors.New("the address is not public, and --callback-allow does not name it")
	ErrReplyTooLarge    = fmt.Errorf("the reply is over the limit of %d bytes", MaxReplyBytes)
)

// Target is a URL to call.
type Target struct {
	URL string `json:"url"`
	// Loopback allows this machine. It is set if limits were off for the request
	// that registered the URL.
	Loopback bool `json:"loopback,omitempty"`
}

// Client makes the calls. It is safe for concurrent use.
type Client struct {
	allowed []netip.Prefix
	// Targets that may reach loopback have a connection pool of their own. Addresses are
	// checked only when dialling, so a shared pool would let other targets reuse those connections.
	public, local *http.Client
}

// NewClient returns a client that may also reach the given networks.
func NewClient(allowed []netip.Prefix) *Client {
	c := &Client{allowed: allowed}
	c.public, c.local = c.newPool(false), c.newPool(true)
	return c
}

func (c *Client) newPool(loopback bool) *http.Client {
	// Control sees the address after DNS, so a name cannot change it in between.
	dialer := &net.Dialer{Timeout: connectLimit, Control: func(_, address string, _ syscall.RawConn) error {
		peer, err := netip.ParseAddrPort(address)
		if err != nil || !c.permits(peer.Addr(), loopback) {
			return ErrForbiddenAddress
		}
		return nil
	}}
	return &http.Client{
		Transport: &http.Transport{
			DialContext: dialer.DialContext, TLSHandshakeTimeout: connectLimit, MaxResponseHeaderBytes: MaxReplyBytes,
			MaxIdleConns: 256, MaxIdleConnsPerHost: 4, IdleConnTimeout: 30 * time.Second,
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

// reserved lists the ranges that are not public although [netip.Addr.IsGlobalUnicast]
// accepts them, and the IPv6 ranges that embed an IPv4 address, which could be a private one.
var reserved = func() (prefixes []netip.Prefix) {
	for _, prefix := range []string{
		"0.0.0.0/8", "100.64.0.0/10", "192.0.0.0/24", "192.0.2.0/24", "192.88.99.0/24", "198.18.0.0/15", "198.51.100.0/24",
		"203.0.113.0/24", "240.0.0.0/4", "::/3", "2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20", "4000::/2", "8000::/1",
	} {
		prefixes = append(prefixes, netip.MustParsePrefix(prefix))
	}
	return prefixes
}()

func (c *Client) permits(addr netip.Addr, loopback bool) bool {
	addr = addr.Unmap().WithZone("")
	contains := func(prefix netip.Prefix) bool { return prefix.Contains(addr) }
	public := addr.IsGlobalUnicast() && !addr.IsPrivate() && !slices.ContainsFunc(reserved, contains)
	return public || loopback && addr.IsLoopback() || slices.ContainsFunc(c.allowed, contains)
}

// Check refuses a target that is sure to fail, so that its owner can be told when
// they register it. It looks nothing up and calls nobody.
func (c *Client) Check(target Target) error {
	u, err := url.Parse(target.URL)
	if err != nil || len(target.URL) > maxURLBytes || u.Hostname() == "" || u.Scheme != "http" && u.Scheme != "https" {
		return errors.New("it must be an http or https URL")
	}
	addr, err := netip.ParseAddr(u.Hostname())
	if u.Hostname() == "localhost" {
		addr, err = netip.AddrFrom4([4]byte{127, 0, 0, 1}), nil
	}
	if err == nil && !c.permits(addr, target.Loopback) {
		return ErrForbiddenAddress
	}
	return nil
}

// Post sends JSON and returns the answer, whatever its status. It follows no
// redirect. The context must have a deadline.
func (c *Client) Post(ctx context.Context, target Target, header http.Header, body []byte) (status int, reply []byte, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, target.URL, bytes.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Parlor")
	maps.Copy(request.Header, header)
	pool := c.public
	if target.Loopback {
		pool = c.local
	}
	response, err := pool.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return 0, nil, failure.Err // without the URL, which may hold a secret
	}
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	reply, err = io.ReadAll(io.LimitReader(response.Body, MaxReplyBytes+1))
	if len(reply) > MaxReplyBytes {
		return response.StatusCode, nil, ErrReplyTooLarge
	}
	return response.StatusCode, reply, err
}

// Close drops the connections that are kept for reuse.
func (c *Client) Close() error {
	c.public.CloseIdleConnections()
	c.local.CloseIdleConnections()
	return nil
}
