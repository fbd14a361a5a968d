package main

import (
	"sync/atomic"
	"time"
)

const audience = 2000

// broadcast opens a room with one sender and an audience, and returns how to send.
func broadcast(s *server, heard func(note)) (send func()) {
	sender := s.login(s, 0)
	rooms := []room{s.newRoom(s, 0, sender)}
	c := s.connect(s, sender, rooms)
	go c.receive(func(note) {})
	each(audience, func(int) { go s.connect(s, account{}, rooms).receive(heard) })
	time.Sleep(100 * time.Millisecond) // Colyseus does not confirm the end of a join
	sent := 0
	return func() {
		c.write(s.move(rooms[0], sent, newNote(0, sent)))
		sent++
	}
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
	sender, quiet := s.login(s, 0), make([]room, rooms)
	each(rooms, func(r int) { quiet[r] = s.newRoom(s, r, sender) })
	before := s.memoryKiB()
	each(sockets, func(i int) { go s.connect(s, account{}, quiet[i%rooms:][:1]).receive(func(note) {}) })
	time.Sleep(*window)
	return []figure{{"KiB per socket", (s.memoryKiB() - before) / sockets}}
}
