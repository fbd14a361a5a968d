package cluster

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"time"

	"github.com/parlor/parlor/internal/cluster/pubsub"
	"github.com/parlor/parlor/internal/roomlog"
)

// This file carries rooms' updates and commands between nodes.

// commandLimit is the wait for an owner's answer, before looking for the owner again.
const commandLimit = 2 * time.Second

// Topics that every node hears.
const (
	topicLeft      = "left" // a node has given up its leases
	topicHeartbeat = "heartbeat"
)

func commandTopic(node string) string { return "node." + node }

func roomTopic(roomID string) string { return "room." + roomID }

// playerTopic encodes the id, which may come from another service and hold any character.
func playerTopic(playerID string) string {
	return "player." + base64.RawURLEncoding.EncodeToString([]byte(playerID))
}

// Publish implements [roomlog.Peers].
func (n *Node) Publish(update roomlog.Update) {
	size := len(update.Data)
	for _, legal := range update.Legal {
		size += len(legal)
	}
	topics := []string{roomTopic(update.RoomID)}
	if update.Seated {
		for _, playerID := range update.Players {
			topics = append(topics, playerTopic(playerID))
		}
	}
	if size > n.maxMessageBytes/2 {
		// A node that gets an update without its data reads that from the log.
		update = roomlog.Update{RoomID: update.RoomID, From: update.From, To: update.To, Players: update.Players, Last: update.Last}
	}
	n.broadcastOn(topics, update)
}

// Follow implements [roomlog.Peers].
func (n *Node) Follow(roomID string) (stop func()) {
	return n.Listen(roomTopic(roomID), pubsub.Decoded(n.host.Receive))
}

// FollowPlayer implements [roomlog.Peers].
func (n *Node) FollowPlayer(playerID string) (stop func()) {
	return n.listenShared(playerTopic(playerID))
}

// Find implements [roomlog.Peers]. It notes the rooms' owners, which spares their commands a lookup.
func (n *Node) Find(ctx context.Context, roomIDs, playerIDs []string) ([]roomlog.Lease, error) {
	leases, err := n.Leases.Find(ctx, roomIDs, playerIDs)
	for _, lease := range leases {
		n.owners.set(lease.RoomID, lease.Node)
	}
	return leases, err
}

// Forward implements [roomlog.Peers].
func (n *Node) Forward(ctx context.Context, command roomlog.Command) (roomlog.Answer, error) {
	var answer roomlog.Answer
	owner, err := n.ownerOf(ctx, command.RoomID)
	if err != nil {
		return answer, roomlog.ErrNotOwner
	}
	ctx, cancel := context.WithTimeout(ctx, commandLimit)
	defer cancel()
	sent := time.Now()
	watch := time.AfterFunc(heartbeatInterval, func() { n.cancelAfterOutage(ctx, cancel, sent) })
	defer watch.Stop()
	err = n.request(ctx, commandTopic(owner), command, &answer)
	if err == nil && !answer.NotOwner {
		return answer, nil
	}
	n.owners.forget(command.RoomID)
	if err == nil || errors.Is(err, errNotDelivered) {
		return answer, roomlog.ErrNotOwner
	}
	return answer, roomlog.ErrNoAnswer
}

// cancelAfterOutage ends the wait for an answer soon after an outage that may have lost
// it. The command is then sent again at once. Waiting out commandLimit instead could use
// up the whole of a short turn, after its clock had been reset for the outage.
func (n *Node) cancelAfterOutage(ctx context.Context, cancel context.CancelFunc, sent time.Time) {
	for {
		outageEnd := n.outages.LastEnd()
		if outageEnd.After(sent) && time.Since(outageEnd) > heartbeatInterval {
			cancel()
		}
		select {
		case <-time.After(heartbeatInterval):
		case <-ctx.Done():
			return
		}
	}
}

func (n *Node) ownerOf(ctx context.Context, roomID string) (string, error) {
	if owner, ok := n.owners.get(roomID); ok {
		return owner, nil
	}
	owner, err := n.Owner(ctx, roomID)
	if err == nil {
		n.owners.set(roomID, owner)
	}
	return owner, err
}

// serve takes a command that another node has forwarded.
func (n *Node) serve(request []byte, reply func(any)) {
	var command roomlog.Command
	if err := json.Unmarshal(request, &command); err != nil {
		return
	}
	n.host.Serve(command, func(answer roomlog.Answer) { reply(answer) })
}
