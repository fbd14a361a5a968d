package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"
)

const (
	slowFsync = 5 * time.Millisecond
	diskRooms = 2000
	// meanThinking makes diskRooms rooms send about 4,000 moves a second.
	meanThinking = 500 * time.Millisecond
	// pacedWindows lengthens the paced run. Its p99 depends on checkpoints and garbage
	// collections, which come seconds apart, so one window might hold none of them.
	pacedWindows = 3
)

// onSlowDisk returns a build of Parlor whose every fsync returns slowFsync late. strace
// adds the delay. Its seccomp filter lets other system calls through untraced, and -D
// leaves the server as the process that was started.
func onSlowDisk(fast *peer) *peer {
	const calls = "fsync,fdatasync"
	slow := *fast
	slow.name = fmt.Sprintf("%s, fsync %v", fast.name, slowFsync)
	slow.command = func(s *server) []string {
		return append([]string{
			"strace", "-D", "-f", "--seccomp-bpf", "-o", os.DevNull, "-e", "trace=" + calls,
			"-e", fmt.Sprintf("inject=%s:delay_exit=%d", calls, slowFsync.Microseconds()),
		}, fast.command(s)...)
	}
	return &slow
}

// pacedMoves measures the time from a move to its opponent, when players think for a
// random time. If they answered at once, it would only measure the length of the queue.
func pacedMoves(s *server) []figure {
	var delays samples
	var moved atomic.Int64
	pingPong(s, diskRooms, 2*diskRooms, func(n note, answer func()) {
		moved.Add(1)
		if n.number > 0 { // the first moves are all sent together
			delays.add(time.Since(epoch) - n.sent)
		}
		time.AfterFunc(rand.N(2*meanThinking), answer)
	})
	time.Sleep(pacedWindows * *window)
	perSecond, _ := s.measure(moved.Load)
	return []figure{{"moves a second", perSecond}, {"p50, ms", delays.quantile(0.5)}, {"p99, ms", delays.quantile(0.99)}}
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
