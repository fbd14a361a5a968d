package relay

import (
	"bytes"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

// Direction is the way in which data travels.
type Direction int

// The directions.
const (
	ToServer Direction = iota
	ToClient
)

// faults are those of one link, or of a whole relay. The relay's lock guards them.
type faults struct {
	relay *Relay
	// stalls counts, by direction, the stalls that have not been healed.
	stalls [2]int
	delay  time.Duration
}

// Stall passes nothing on in either direction, not even the end of a connection. What
// was sent meanwhile arrives when it is healed.
func (f *faults) Stall() (heal func()) {
	return f.apply(func(sign int) {
		f.stalls[ToServer] += sign
		f.stalls[ToClient] += sign
	})
}

// StallOneWay is Stall for one direction.
func (f *faults) StallOneWay(direction Direction) (heal func()) {
	return f.apply(func(sign int) { f.stalls[direction] += sign })
}

// Delay holds data back, in each direction, for between d and twice as long.
func (f *faults) Delay(d time.Duration) (heal func()) {
	return f.apply(func(sign int) { f.delay += time.Duration(sign) * d })
}

// apply calls add with 1 now, and with -1 when the fault is first healed.
func (f *faults) apply(add func(sign int)) (heal func()) {
	f.relay.change(func() { add(1) })
	return sync.OnceFunc(func() { f.relay.change(func() { add(-1) }) })
}

// Link is one connection through a relay. It is safe for concurrent use.
type Link struct {
	faults
	client, server net.Conn
}

// Cut closes the connection at both ends, and drops the data that was held back.
func (l *Link) Cut() {
	l.relay.change(func() { delete(l.relay.links, l) })
	_ = l.client.Close()
	_ = l.server.Close()
}

// CloseClientSide closes the connection for the client alone. To the server it stays
// open and silent, as when a firewall forgets a connection.
func (l *Link) CloseClientSide() {
	l.Stall()
	_ = l.client.Close()
}

// CloseServerSide closes the connection for the server alone.
func (l *Link) CloseServerSide() {
	l.Stall()
	_ = l.server.Close()
}

// carry passes on the data of one direction, and then the end of the connection.
func (l *Link) carry(direction Direction) {
	defer l.Cut()
	from, to := l.client, l.server
	if direction == ToClient {
		from, to = to, from
	}
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		if inspect := l.relay.inspector(); inspect != nil && n > 0 {
			inspect(l, direction, buffer[:n])
		}
		delay, open := l.awaitPassage(direction)
		if err != nil || !open {
			return
		}
		if delay > 0 {
			<-time.After(delay)
		}
		// If this fails, the other direction finds the connection closed. It ends the
		// link once it has passed on what it still holds.
		_, _ = to.Write(buffer[:n])
	}
}

// awaitPassage waits until a direction is not stalled, or the link is cut.
func (l *Link) awaitPassage(direction Direction) (delay time.Duration, open bool) {
	r := l.relay
	r.mu.Lock()
	defer r.mu.Unlock()
	for {
		_, open = r.links[l]
		if !open || l.stalls[direction]+r.stalls[direction] == 0 {
			return l.delay + r.delay, open
		}
		r.changed.Wait()
	}
}

// Once returns an inspector that strikes the first link to carry a text in a direction.
func Once(direction Direction, text string, strike func(*Link)) Inspector {
	var struck atomic.Bool
	return Whenever(direction, text, func(link *Link) {
		struckBefore := struck.Swap(true)
		if !struckBefore {
			strike(link)
		}
	})
}

// Whenever returns an inspector that strikes a link each time that it carries a text
// in a direction. It misses a text that is split between two reads, which on loopback
// happens only to large messages.
func Whenever(direction Direction, text string, strike func(*Link)) Inspector {
	return func(link *Link, travels Direction, data []byte) {
		if travels == direction && bytes.Contains(data, []byte(text)) {
			strike(link)
		}
	}
}
