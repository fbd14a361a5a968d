package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// commandTimeout is the wait for an owner's answer, before looking for the owner again.
const commandTimeout = 2 * time.Second

// Topics that every node hears.
const (
	topicRooms = "rooms" // updates that lists of rooms need
	topicLeft  = "left"  // a node has given up its leases
)

func (n *Node) commandSubject(node string) string { return n.prefix + "node." + node }

func roomTopic(roomID string) string { return "room." + roomID }

// Broadcast implements [pubsub.Bus].
func (n *Node) Broadcast(topic string, message any) {
	if data, err := json.Marshal(message); err == nil {
		_ = n.bus.Publish(n.prefix+topic, data)
	}
}

// Listen implements [pubsub.Bus].
func (n *Node) Listen(topic string, receive func([]byte)) (stop func()) {
	// It fails only once the node has left, and Unsubscribe takes the nil.
	subscription, _ := n.bus.Subscribe(n.prefix+topic, func(msg *nats.Msg) {
		if n.started.Load() {
			receive(msg.Data)
		}
	})
	return func() { _ = subscription.Unsubscribe() }
}

// Publish implements [room.Peers].
func (n *Node) Publish(update room.Update) {
	size := len(update.Data)
	for _, legal := range update.Legal {
		size += len(legal)
	}
	news := room.Update{RoomID: update.RoomID, From: update.From, To: update.To, Players: update.Players, Last: update.Last}
	if int64(size) > n.bus.MaxPayload()/2 {
		update = news // the others read it from the log
	}
	if update.Players != nil {
		n.Broadcast(topicRooms, update)
		return
	}
	n.Broadcast(roomTopic(update.RoomID), update)
	if update.Last {
		n.Broadcast(topicRooms, news)
	}
}

// Follow implements [room.Peers].
func (n *Node) Follow(roomID string) (stop func()) {
	return n.Listen(roomTopic(roomID), pubsub.Decoded(n.hub.Receive))
}

// reply is an owner's answer to a command.
type reply struct {
	Ack      wsproto.Ack    `json:"ack"`
	Refusal  *wsproto.Error `json:"refusal,omitempty"`
	NotOwner bool           `json:"notOwner,omitempty"`
}

// Forward implements [room.Peers].
func (n *Node) Forward(command room.Command) (wsproto.Ack, error) {
	answer, err := n.ask(command)
	switch {
	case err != nil || answer.NotOwner:
		n.owners.Delete(command.RoomID)
		return wsproto.Ack{}, room.ErrNotOwner
	case answer.Refusal != nil:
		return wsproto.Ack{}, answer.Refusal
	}
	return answer.Ack, nil
}

func (n *Node) ask(command room.Command) (answer reply, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), commandTimeout)
	defer cancel()
	owner, known := n.owners.Load(command.RoomID)
	if !known {
		if owner, err = n.Owner(ctx, command.RoomID); err != nil {
			return answer, err
		}
		n.owners.Store(command.RoomID, owner)
	}
	data, err := json.Marshal(command)
	if err != nil {
		return answer, err
	}
	msg, err := n.bus.RequestWithContext(ctx, n.commandSubject(owner.(string)), data)
	if err != nil {
		return answer, err
	}
	err = json.Unmarshal(msg.Data, &answer)
	return answer, err
}

func (n *Node) serve(msg *nats.Msg) {
	var command room.Command
	if json.Unmarshal(msg.Data, &command) != nil {
		return
	}
	n.hub.Serve(command, func(ack wsproto.Ack, err error) {
		answer := reply{Ack: ack}
		answer.Refusal, _ = errors.AsType[*wsproto.Error](err)
		// A node that is stopping hands its rooms over, so the sender need only wait.
		answer.NotOwner = errors.Is(err, room.ErrNotOwner) || wsproto.CodeOf(err) == wsproto.CodeRestarting
		if data, err := json.Marshal(answer); err == nil {
			_ = msg.Respond(data) // the sender asks again
		}
	})
}
