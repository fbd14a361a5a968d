package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// note is the content of a relayed message. Every server receives the same 100
// bytes of data, and passes them on with 100 more.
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
	return text + strings.Repeat("i", dataBytes-len(text))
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

// pingPong starts rooms of two in which each side answers as soon as it hears the
// other. The rooms are spread over the sockets. It calls heard for each move.
func pingPong(s *server, rooms, sockets int, heard func(note)) {
	accounts, conns, ids := make([]account, sockets), make([]*socket, sockets), make([]string, rooms)
	each(sockets, func(i int) { accounts[i] = s.login(s, i) })
	each(rooms, func(r int) { ids[r] = s.newRoom(s, r, accounts[2*r%sockets], accounts[(2*r+1)%sockets]) })
	each(sockets, func(i int) {
		var mine []string
		for r := i / 2; r < rooms; r += sockets / 2 {
			mine = append(mine, ids[r])
		}
		conns[i] = s.connect(s, accounts[i], mine)
	})
	time.Sleep(100 * time.Millisecond) // Colyseus does not confirm the end of a join
	for i, c := range conns {
		go c.receive(func(n note) {
			if n.number%2 != i%2 {
				heard(n)
				c.write(s.move(ids[n.room], newNote(n.room, n.number+1)))
			}
		})
	}
	for r, id := range ids {
		conns[2*r%sockets].write(s.move(id, newNote(r, 0)))
	}
}

func moves(s *server, rooms, sockets int) []figure {
	var moved atomic.Int64
	pingPong(s, rooms, sockets, func(note) { moved.Add(1) })
	perSecond, cpu := s.measure(moved.Load)
	return []figure{{"CPU per move, µs", cpu}, {"moves a second", perSecond}}
}

func latency(s *server) []figure {
	var delays samples
	var moved atomic.Int64
	pingPong(s, 1, 2, func(n note) {
		moved.Add(1)
		delays.add(time.Since(epoch) - n.sent)
	})
	s.measure(moved.Load)
	median := delays.quantile(0.5)
	if s.peer == parlor {
		return []figure{{"p50 to the opponent, ms", median}, {"p50 with one fsync, ms", median}}
	}
	s.cancel()
	check(s.process.Process.Signal(os.Interrupt))
	return []figure{{"p50 to the opponent, ms", median}, {"p50 with one fsync, ms", median + fsyncMillis(s.data)}}
}

// fsyncMillis is the median time to overwrite a page and sync it, as a write-ahead log does once it reuses its file.
func fsyncMillis(dir string) float64 {
	const pages = 1000
	file, page := must(os.Create(filepath.Join(dir, "fsync"))), make([]byte, 4096)
	defer file.Close()
	must(file.Write(make([]byte, pages*len(page))))
	check(file.Sync())
	var times samples
	for i := range pages {
		began := time.Now()
		must(file.WriteAt(page, int64(i*len(page))))
		check(file.Sync())
		times.add(time.Since(began))
	}
	return times.quantile(0.5)
}

const audience = 2000

// broadcast opens a room with one sender and an audience, and returns how to send.
func broadcast(s *server, heard func(note)) (send func()) {
	sender := s.login(s, 0)
	room := s.newRoom(s, 0, sender)
	c := s.connect(s, sender, []string{room})
	go c.receive(func(note) {})
	each(audience, func(int) { go s.connect(s, account{}, []string{room}).receive(heard) })
	time.Sleep(100 * time.Millisecond) // Colyseus does not confirm the end of a join
	return func() { c.write(s.move(room, newNote(0, 0))) }
}

func spectators(s *server) []figure {
	var (
		delivered atomic.Int64
		delays    samples
	)
	send := broadcast(s, func(n note) {
		delivered.Add(1)
		delays.add(time.Since(epoch) - n.sent)
	})
	go func() {
		for ticker := time.NewTicker(time.Second / 20); s.ctx.Err() == nil; <-ticker.C {
			send()
		}
	}()
	_, cpu := s.measure(delivered.Load)
	return []figure{{"CPU per delivery, µs", cpu}, {"p99, ms", delays.quantile(0.99)}}
}

// bursts sends 50 messages at once, and 50 more when everybody has them.
func bursts(s *server) []figure {
	const burst = 50
	var delivered atomic.Int64
	all := make(chan struct{}, 1)
	send := broadcast(s, func(note) {
		count := delivered.Add(1)
		if count%(burst*audience) == 0 {
			all <- struct{}{}
		}
	})
	go func() {
		for s.ctx.Err() == nil {
			for range burst {
				send()
			}
			select {
			case <-all:
			case <-s.ctx.Done():
			}
		}
	}()
	perSecond, cpu := s.measure(delivered.Load)
	return []figure{{"deliveries a second", perSecond}, {"CPU per delivery, µs", cpu}}
}

// idle measures how much resident memory grows for each socket that watches a quiet
// room.
func idle(s *server) []figure {
	const sockets, rooms = 8000, 80
	sender, ids := s.login(s, 0), make([]string, rooms)
	each(rooms, func(r int) { ids[r] = s.newRoom(s, r, sender) })
	before := s.memoryKiB()
	each(sockets, func(i int) { go s.connect(s, account{}, ids[i%rooms:][:1]).receive(func(note) {}) })
	time.Sleep(*window)
	return []figure{{"KiB per socket", (s.memoryKiB() - before) / sockets}}
}
