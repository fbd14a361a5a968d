package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/parlor/parlor/internal/lib/outage"
)

const (
	// outboxSize is how many messages may wait to be sent, and sharedSize how many may wait
	// for receiveShared. More are dropped.
	outboxSize = 8192
	sharedSize = 8192
	// natsLimit bounds connecting to NATS, and waiting for it at the start.
	natsLimit = 2 * time.Second
	// farewellLimit is how long a node that leaves waits for its last messages to be sent.
	farewellLimit = 250 * time.Millisecond
)

// bus is a node's connection to NATS. Sending never blocks, because rooms send: the
// NATS client holds its lock while it writes, so a stalled link would hold them all up.
type bus struct {
	conn   *nats.Conn
	prefix string
	// maxMessageBytes is the limit that NATS gave at the start.
	maxMessageBytes int

	// shared has the messages of all the topics of listenShared.
	shared chan *nats.Msg

	outbox  chan *nats.Msg
	closing chan struct{}
	sending sync.WaitGroup

	// opened holds messages back from a server that is still being put together.
	opened atomic.Bool
	// unanswered is set while the last round trip to NATS is one that failed.
	unanswered atomic.Bool
}

func connectBus(config Config) (*bus, error) {
	logger := config.Logger
	conn, err := nats.Connect(strings.TrimSpace(config.NATS),
		nats.Name("parlor "+config.Leases.Node()), nats.NoEcho(), nats.NoCallbacksAfterClientClose(),
		nats.Timeout(natsLimit), nats.MaxReconnects(-1), nats.ReconnectWait(250*time.Millisecond), nats.IgnoreAuthErrorAbort(),
		nats.PingInterval(time.Second), nats.MaxPingsOutstanding(3), nats.FlusherTimeout(time.Second),
		// A message that cannot be sent now is worthless later, so none is kept for a new connection.
		nats.ReconnectBufSize(-1),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) { logger.Error("lost NATS; reconnecting", "error", err) }),
		nats.ReconnectHandler(func(*nats.Conn) {
			// A link that was cut and came back between two heartbeats has still lost messages.
			config.Outages.ReportSince(causeNATS, time.Now())
			logger.Info("NATS is back")
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { logger.Warn("NATS", "error", err) }),
	)
	if err != nil {
		return nil, explainNATS(err)
	}
	b := &bus{
		conn: conn, prefix: "parlor." + config.Name + ".", maxMessageBytes: int(conn.MaxPayload()),
		shared: make(chan *nats.Msg, sharedSize), outbox: make(chan *nats.Msg, outboxSize), closing: make(chan struct{}),
	}
	b.sending.Go(b.sendAll)
	return b, nil
}

// explainNATS leaves out the URL, which can hold a password.
func explainNATS(err error) error {
	if strings.HasPrefix(err.Error(), "parse ") {
		err = errors.New("the URL must be like nats://host:4222")
	}
	return fmt.Errorf("cannot connect to NATS: %w", err)
}

// open begins to pass messages on, and returns once NATS knows of every subscription so far.
func (b *bus) open() error {
	b.opened.Store(true)
	if err := b.conn.FlushTimeout(natsLimit); err != nil {
		return explainNATS(err)
	}
	return nil
}

// Broadcast implements [pubsub.Bus].
func (b *bus) Broadcast(topic string, message any) { b.send(b.prefix+topic, message) }

// broadcastOn sends one message on several topics.
func (b *bus) broadcastOn(topics []string, message any) {
	data, err := json.Marshal(message)
	if err != nil {
		return
	}
	for _, topic := range topics {
		b.enqueue(b.prefix+topic, data)
	}
}

func (b *bus) send(subject string, message any) {
	if data, err := json.Marshal(message); err == nil {
		b.enqueue(subject, data)
	}
}

func (b *bus) enqueue(subject string, data []byte) {
	select {
	case b.outbox <- &nats.Msg{Subject: subject, Data: data}:
	default:
	}
}

func (b *bus) sendAll() {
	for {
		select {
		case msg := <-b.outbox:
			_ = b.conn.PublishMsg(msg) // any message may be lost
		case <-b.closing:
			b.sendLast()
			return
		}
	}
}

func (b *bus) sendLast() {
	for giveUp := time.Now().Add(farewellLimit); len(b.outbox) > 0 && time.Now().Before(giveUp); {
		_ = b.conn.PublishMsg(<-b.outbox)
	}
	_ = b.conn.FlushTimeout(farewellLimit)
}

// Listen implements [pubsub.Bus].
func (b *bus) Listen(topic string, receive func([]byte)) (stop func()) {
	return b.subscribe(topic, func(msg *nats.Msg) { receive(msg.Data) })
}

// listenShared passes a topic's messages to receiveShared. It is for topics that are many and
// quiet, since Listen keeps a goroutine for each. Neither it nor stop waits for the NATS client.
func (b *bus) listenShared(topic string) (stop func()) {
	subscribed := make(chan *nats.Subscription, 1)
	go func() {
		subscription, _ := b.conn.ChanSubscribe(b.prefix+topic, b.shared) // see subscribe
		subscribed <- subscription
	}()
	return func() {
		go func() { _ = (<-subscribed).Unsubscribe() }()
	}
}

// receiveShared handles the messages of listenShared until ctx ends.
func (b *bus) receiveShared(ctx context.Context, receive func([]byte)) {
	for {
		select {
		case msg := <-b.shared:
			receive(msg.Data)
		case <-ctx.Done():
			return
		}
	}
}

// answer has a function handle the requests on a topic. It may reply later, from any goroutine.
func (b *bus) answer(topic string, handle func(request []byte, reply func(message any))) {
	b.subscribe(topic, func(msg *nats.Msg) {
		handle(msg.Data, func(message any) { b.send(msg.Reply, message) })
	})
}

func (b *bus) subscribe(topic string, handle nats.MsgHandler) (stop func()) {
	// Subscribe fails only once the node has left, and Unsubscribe accepts the nil that it then returns.
	subscription, _ := b.conn.Subscribe(b.prefix+topic, func(msg *nats.Msg) {
		if b.opened.Load() {
			handle(msg)
		}
	})
	return func() { _ = subscription.Unsubscribe() }
}

// errNotDelivered reports that a request certainly reached nobody.
var errNotDelivered = errors.New("the request was not delivered")

// request sends a message and decodes the reply. After any error but errNotDelivered,
// the message may have arrived.
func (b *bus) request(ctx context.Context, topic string, message, reply any) error {
	data, err := json.Marshal(message)
	if err != nil {
		return errors.Join(errNotDelivered, err)
	}
	msg, err := b.conn.RequestWithContext(ctx, b.prefix+topic, data)
	if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, nats.ErrReconnectBufExceeded) || errors.Is(err, nats.ErrMaxPayload) {
		return errors.Join(errNotDelivered, err)
	}
	if err != nil {
		return err
	}
	return json.Unmarshal(msg.Data, reply)
}

// roundTrip reports whether NATS answers in good time.
func (b *bus) roundTrip() bool {
	answered := false
	if b.conn.IsConnected() {
		answered = b.conn.FlushTimeout(outage.Tolerance) == nil
	}
	b.unanswered.Store(!answered)
	return answered
}

// healthy does not ask the NATS client, whose lock a stalled link can hold.
func (b *bus) healthy() bool { return !b.unanswered.Load() }

func (b *bus) isClosed() bool { return b.conn.IsClosed() }

func (b *bus) close() {
	close(b.closing)
	b.sending.Wait()
	b.conn.Close()
}
