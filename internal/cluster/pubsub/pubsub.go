// Package pubsub passes hints between the nodes of a cluster. A hint may be lost,
// so it only ever brings news sooner, or carries what is soon renewed.
package pubsub

import (
	"encoding/json"
	"sync"
	"time"
)

// Bus reaches the other nodes. It is nil on a single server.
type Bus interface {
	// Broadcast sends a message as JSON. It does not block.
	Broadcast(topic string, message any)
	// Listen calls a function, on one goroutine, with each message from another
	// node, until stop is called or this node leaves.
	Listen(topic string, receive func(message []byte)) (stop func())
}

// Tell returns a function that has every other node hear a message.
func Tell[T any](bus Bus, topic string, hear func(T)) (tell func(T)) {
	if bus == nil {
		return func(T) {}
	}
	bus.Listen(topic, Decoded(hear))
	return func(message T) { bus.Broadcast(topic, message) }
}

// Everywhere returns a function that applies a message here and on every other node.
func Everywhere[T any](bus Bus, topic string, apply func(T)) func(T) {
	tell := Tell(bus, topic, apply)
	return func(message T) {
		apply(message)
		tell(message)
	}
}

// Decoded makes a listener of a typed function. It drops a message that does not decode.
func Decoded[T any](hear func(T)) func([]byte) {
	return func(data []byte) {
		var message T
		if err := json.Unmarshal(data, &message); err != nil {
			return
		}
		hear(message)
	}
}

// Throttled passes each distinct message on at most once in an interval: at once if it can,
// and otherwise when the interval ends. It is for hints that only say what to read again.
func Throttled[T comparable](tell func(T), interval time.Duration) func(T) {
	t := &throttle[T]{tell: tell, interval: interval, repeated: make(map[T]bool)}
	return t.offer
}

type throttle[T comparable] struct {
	tell     func(T)
	interval time.Duration

	mu sync.Mutex
	// repeated has each message that was sent within the interval, and whether it has been
	// offered again since.
	repeated map[T]bool
}

func (t *throttle[T]) offer(message T) {
	t.mu.Lock()
	_, tooSoon := t.repeated[message]
	t.repeated[message] = tooSoon
	t.mu.Unlock()
	if !tooSoon {
		t.tell(message)
		time.AfterFunc(t.interval, func() { t.endInterval(message) })
	}
}

func (t *throttle[T]) endInterval(message T) {
	t.mu.Lock()
	repeated := t.repeated[message]
	delete(t.repeated, message)
	t.mu.Unlock()
	if repeated {
		t.offer(message)
	}
}
