// Centrifuge relays messages to a room's channel, with history in memory so that
// a client can catch up. Moves are one-way messages, which spares it a reply.
package main

import (
	"context"
	"encoding/json"
	"log"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/centrifugal/centrifuge"
)

type message struct {
	Room string `json:"room,omitempty"`
	Data string `json:"data"`
}

var padding = strings.Repeat("o", 100)

func main() {
	node, err := centrifuge.New(centrifuge.Config{ClientChannelLimit: 1000})
	if err != nil {
		log.Fatal(err)
	}
	node.OnConnecting(func(context.Context, centrifuge.ConnectEvent) (centrifuge.ConnectReply, error) {
		// No limit on messages in a frame is its best setting for bursts.
		return centrifuge.ConnectReply{Credentials: &centrifuge.Credentials{}, MaxMessagesInFrame: -1}, nil
	})
	node.OnConnect(func(client *centrifuge.Client) {
		client.OnSubscribe(func(_ centrifuge.SubscribeEvent, reply centrifuge.SubscribeCallback) {
			reply(centrifuge.SubscribeReply{Options: centrifuge.SubscribeOptions{EnableRecovery: true}}, nil)
		})
		client.OnMessage(func(event centrifuge.MessageEvent) {
			var m message
			if err := json.Unmarshal(event.Data, &m); err == nil {
				data, _ := json.Marshal(message{Data: m.Data + padding})
				_, _ = node.Publish(m.Room, data, centrifuge.WithHistory(1000, time.Hour))
			}
		})
	})
	if err := node.Run(); err != nil {
		log.Fatal(err)
	}
	log.Fatal(http.ListenAndServe(os.Args[1], centrifuge.NewWebsocketHandler(node, centrifuge.WebsocketConfig{
		ReadBufferSize: 512, UseWriteBufferPool: true, WriteTimeout: time.Minute,
	})))
}
