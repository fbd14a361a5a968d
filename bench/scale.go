package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"time"

	"github.com/gobwas/ws"
	"github.com/tidwall/gjson"
)

// liveRooms keeps 10,000 matches of rock, paper, scissors going by their timers
// alone: about 2,000 deadlines a second, each of them a commit.
func liveRooms(s *server) []figure {
	const rooms, watched = 10_000, 500
	ada, bob, ids := s.login(s, 0), s.login(s, 1), make([]string, rooms)
	each(rooms, func(r int) {
		// Uneven lengths spread the deadlines out.
		options := fmt.Sprintf(`{"commitSec":%.3f,"intervalSec":0,"maxRounds":40}`, 4+2*rand.Float64())
		ids[r] = s.startMatch("rps", options, ada, bob).id
	})

	var drift, requests samples
	defer s.profileIfAsked()()
	go watchDeadlines(s.dial("/ws/watch", ws.OpText), ids[:watched], &drift)
	for end := time.Now().Add(15 * time.Second); time.Now().Before(end); time.Sleep(5 * time.Millisecond) {
		requests.add(timed(func() { s.call("/api/rooms/"+ids[rand.IntN(rooms)], ada.key, "") }))
	}
	memory := s.memoryKiB()
	s.kill()
	restart := s.start()
	if live := s.call("/api/lobby?limit=1", "", "").Get("data.total").Int(); live != rooms {
		panic(fmt.Sprint("only ", live, " rooms came back"))
	}
	return []figure{
		{"deadline to spectator p99, ms", drift.quantile(0.99)}, {"REST p95, ms", requests.quantile(0.95)},
		{"serving after SIGKILL, s", restart.Seconds()}, {"memory, MiB", memory / 1024},
	}
}

// watchDeadlines measures from each deadline to the arrival of its turn_timed_out event.
func watchDeadlines(c *socket, rooms []string, drift *samples) {
	for _, room := range rooms {
		c.send(`{"type":"watch_room","roomId":%q}`, room)
	}
	deadlines := make(map[string]time.Time)
	for frame := c.read(); frame != nil; frame = c.read() {
		room := gjson.GetBytes(frame, "payload.roomId").Str
		if bytes.HasPrefix(frame, []byte(`{"type":"turn_started"`)) {
			deadlines[room] = gjson.GetBytes(frame, "payload.deadline").Time()
		} else if deadline, ok := deadlines[room]; ok && bytes.HasPrefix(frame, []byte(`{"type":"turn_timed_out"`)) {
			drift.add(time.Since(deadline))
		}
	}
}

func timed(do func()) time.Duration {
	began := time.Now()
	do()
	return time.Since(began)
}

// history compares a server that has finished 10,000 matches with one that has
// finished ten times as many.
func history(small *server) (figures []figure) {
	large := newServer(parlor, small.workload)
	defer large.remove()
	large.start()
	servers, counts := []*server{small, large}, []int64{10_000, 100_000}
	names := []string{"start-up, ms", "memory, MiB", "history, ms", "a player's history, ms", "leaderboard, ms"}
	var taken [2][5]samples
	for i, s := range servers {
		fill(s, counts[i])
	}
	for range 20 {
		for i, s := range servers {
			s.kill()
			taken[i][0].add(s.start())
			for j, path := range []string{"/api/history", "/api/history?playerId=agent-bot7&limit=20", "/api/leaderboard?gameId=tic_tac_toe"} {
				for range 10 {
					taken[i][2+j].add(timed(func() { s.call(path, "", "") }))
				}
			}
			taken[i][1].values = append(taken[i][1].values, s.memoryKiB()/1024)
		}
	}
	for j, name := range names {
		few, many := taken[0][j].quantile(0.5), taken[1][j].quantile(0.5)
		figures = append(figures, figure{name + " at 100,000", many}, figure{name + " ÷ that at 10,000", many / few})
	}
	return append(figures, figure{"bytes per match", folderBytes(large.data) / float64(counts[1])})
}

// fill plays that many matches.
func fill(s *server, count int64) {
	played := playFromQueue(s, "tic_tac_toe", 1)
	for began := time.Now(); played.results.Load() < 2*count; time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > 3*patience {
			panic("the matches take too long")
		}
	}
	s.kill()
	s.start()
	// Wait for the unfinished matches to time out, so that the two servers differ
	// only in their number of finished matches.
	for s.call("/api/lobby?limit=1", "", "").Get("data.total").Int() > 0 {
		time.Sleep(time.Second)
	}
}

func folderBytes(dir string) (total float64) {
	check(fs.WalkDir(os.DirFS(dir), ".", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			total += float64(must(entry.Info()).Size())
		}
		return err
	}))
	return total
}
