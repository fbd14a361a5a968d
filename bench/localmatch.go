package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/tidwall/gjson"
	"golang.org/x/sys/unix"
)

// localEngines measures what parlor match itself spends on a ply between two copies of
// Stockfish that barely think, with every match's record saved.
func localEngines(s *server) []figure {
	const matchCount = 20
	engine := "uci:" + stockfish()
	_, cpu := s.runMatches(matchCount, "chess", engine, engine, "--move-time", "1ms", "--records", s.data)
	plies := 0
	for _, path := range must(filepath.Glob(filepath.Join(s.data, "*.json"))) {
		plies += len(gjson.GetBytes(must(os.ReadFile(path)), `inputs.#(kind=="action")#`).Array())
	}
	return []figure{{"CPU µs a ply, without the engines'", float64(cpu.Microseconds()) / float64(plies)}}
}

// localRandom measures parlor match where the bots cost next to nothing, and the views are large.
func localRandom(s *server) []figure {
	const matchCount = 100
	took, cpu := s.runMatches(matchCount, "gomoku", "random", "random")
	return []figure{
		{"matches a second", matchCount / took.Seconds()},
		{"CPU µs a match", float64(cpu.Microseconds()) / matchCount},
	}
}

func stockfish() string {
	if path, err := exec.LookPath("stockfish"); err == nil {
		return path
	}
	return must(exec.LookPath("/usr/games/stockfish")) // Debian's, which root's PATH lacks
}

// runMatches runs parlor match on the servers' core, one match at a time. It returns how
// long the command took, and its CPU time without that of the processes that it started.
func (s *server) runMatches(count int, args ...string) (took, cpu time.Duration) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	fixed := []string{"-c", *serverCPU, s.binary(), "match", "--json", "--seed", "1", "-n", strconv.Itoa(count)}
	command := exec.CommandContext(ctx, "taskset", append(fixed, args...)...)
	var report bytes.Buffer
	command.Stdout, command.Stderr = &report, os.Stderr
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	began := time.Now()
	check(command.Start())
	// Reaping a process gives only its CPU time together with its children's, so it is read before that.
	check(unix.Waitid(unix.P_PID, command.Process.Pid, new(unix.Siginfo), unix.WEXITED|unix.WNOWAIT, nil))
	took, cpu = time.Since(began), ownCPU(command.Process.Pid)
	check(command.Wait())
	if played := gjson.GetBytes(report.Bytes(), "matches").Int(); played != int64(count) {
		panic(fmt.Sprintf("%s played %d matches of %d", s.name, played, count))
	}
	return took, cpu
}

// ownCPU is the time that a process has run, in the kernel too. Unlike [server.cpu] it
// counts threads that have ended, but only in whole ticks.
func ownCPU(pid int) time.Duration {
	const tick = 10 * time.Millisecond
	stat := string(must(os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))))
	afterName := strings.Fields(stat[strings.LastIndex(stat, ")")+1:])
	user, system := must(strconv.Atoi(afterName[11])), must(strconv.Atoi(afterName[12]))
	return time.Duration(user+system) * tick
}
