// Floor is the least that a relay can do with coder/websocket: parse a message,
// and write it to the room's sockets from the reader's goroutine. It keeps nothing,
// and one slow socket stalls its room.
package main

import (
	"context"
	"encoding/json"
	"log"
	"net/http"
	"os"
	"strings"
	"sync"

	"github.com/coder/websocket"
)

type message struct {
	Room string `json:"room"`
	Data string `json:"data,omitempty"`
}

var (
	mu      sync.RWMutex
	rooms   = make(map[string][]*websocket.Conn)
	padding = strings.Repeat("o", 100)
)

func relay(conn *websocket.Conn) {
	defer conn.CloseNow() //nolint:errcheck // the peer has gone
	ctx := context.Background()
	for {
		var m message
		_, received, err := conn.Read(ctx)
		if err != nil {
			return
		}
		if err := json.Unmarshal(received, &m); err != nil {
			return
		}
		if m.Data == "" {
			mu.Lock()
			rooms[m.Room] = append(rooms[m.Room], conn)
			mu.Unlock()
			_ = conn.Write(ctx, websocket.MessageText, []byte(`{"joined":true}`))
			continue
		}
		frame, _ := json.Marshal(message{m.Room, m.Data + padding})
		mu.RLock()
		members := rooms[m.Room]
		mu.RUnlock()
		for _, member := range members {
			_ = member.Write(ctx, websocket.MessageText, frame)
		}
	}
}

func main() {
	log.Fatal(http.ListenAndServe(os.Args[1], http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if conn, err := websocket.Accept(w, r, nil); err == nil {
			go relay(conn)
		}
	})))
}
