package main

import (
	"bytes"
	"os"
	"strconv"
	"sync"
	"sync/atomic"
	"time"
)

// note is the content of a relayed message. Every server receives 100 bytes of data,
// which are random but for these fields, and passes them on with 100 more.
type note struct {
	room, number int
	sent         time.Duration // since epoch
}

const (
	marker    = "@@"
	dataBytes = 100
)

var epoch = time.Now()

func newNote(room, number int) string {
	text := marker + strconv.Itoa(room) + ":" + strconv.Itoa(number) + ":" + strconv.Itoa(int(time.Since(epoch))) + ":"
	return text + randomText(dataBytes-len(text))
}

// receive calls a function for each note that arrives, in whatever envelope.
func (c *socket) receive(deliver func(note)) {
	for frame := c.read(); frame != nil; frame = c.read() {
		if string(frame) == c.server.ping {
			c.write(frame)
		}
		for {
			var found bool
			_, frame, found = bytes.Cut(frame, []byte(marker))
			if !found {
				break
			}
			var fields [3]int
			for i := range fields {
				for ; frame[0] != ':'; frame = frame[1:] {
					fields[i] = fields[i]*10 + int(frame[0]-'0')
				}
				frame = frame[1:]
			}
			deliver(note{fields[0], fields[1], time.Duration(fields[2])})
		}
	}
}

// samples collects delays, in milliseconds.
type samples struct {
	mu     sync.Mutex
	values []float64
}

func (s *samples) add(delay time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.values = append(s.values, delay.Seconds()*1000)
}

// quantile leaves out the first quarter, when the server was warming up.
func (s *samples) quantile(q float64) float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return quantile(s.values[len(s.values)/4:], q)
}

// pingPong starts rooms of two in which each side answers the other. The rooms are
// spread over the sockets. It calls heard for each move, with a function that sends
// the next one.
func pingPong(s *server, roomCount, sockets int, heard func(n note, answer func())) {
	accounts, conns, rooms := make([]account, sockets), make([]*socket, sockets), make([]room, roomCount)
	each(sockets, func(i int) { accounts[i] = s.login(s, i) })
	each(roomCount, func(r int) { rooms[r] = s.newRoom(s, r, accounts[2*r%sockets], accounts[(2*r+1)%sockets]) })
	each(sockets, func(i int) {
		var mine []room
		for r := i / 2; r < roomCount; r += sockets / 2 {
			mine = append(mine, rooms[r])
		}
		conns[i] = s.connect(s, accounts[i], mine)
	})
	time.Sleep(100 * time.Millisecond) // Colyseus does not confirm the end of a join
	move := func(c *socket, r, number int) { c.write(s.move(rooms[r], number, newNote(r, number))) }
	for i, c := range conns {
		go c.receive(func(n note) {
			if n.number%2 != i%2 {
				heard(n, func() { move(c, n.room, n.number+1) })
			}
		})
	}
	for r := range rooms {
		move(conns[2*r%sockets], r, 0)
	}
}

// moves has every player answer at once, so it finds the most that a server can do.
func moves(rooms, sockets int) func(*server) []figure {
	return func(s *server) []figure {
		var moved atomic.Int64
		pingPong(s, rooms, sockets, func(_ note, answer func()) {
			moved.Add(1)
			answer()
		})
		perSecond, cpu := s.measure(moved.Load)
		return []figure{{"CPU per move, µs", cpu}, {"moves a second", perSecond}}
	}
}

func latency(s *server) []figure {
	var delays samples
	var moved atomic.Int64
	pingPong(s, 1, 2, func(n note, answer func()) {
		moved.Add(1)
		delays.add(time.Since(epoch) - n.sent)
		answer()
	})
	s.measure(moved.Load)
	median := delays.quantile(0.5)
	if s.isParlor() {
		return []figure{{"p50 to the opponent, ms", median}, {"p50 with one fsync, ms", median}}
	}
	s.cancel()
	check(s.process.Process.Signal(os.Interrupt))
	return []figure{{"p50 to the opponent, ms", median}, {"p50 with one fsync, ms", median + fsyncMillis(s.data)}}
}
