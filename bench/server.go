package main

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/tidwall/gjson"
	"golang.org/x/sync/errgroup"
)

// patience bounds every wait, so that a run stops by itself.
const patience = 3 * time.Minute

// server is a peer's process, and the sockets that are open to it.
type server struct {
	*peer
	workload, address, pprof, data string
	process                        *exec.Cmd

	// ctx ends when the server is stopped, after which errors are expected.
	ctx     context.Context
	cancel  context.CancelFunc
	mu      sync.Mutex
	sockets []*socket
}

func freeAddress() string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	return listener.Addr().String()
}

func newServer(p *peer, workload string) *server {
	// The data goes in bin, since the system's temporary folder may be in memory,
	// where an fsync costs nothing.
	return &server{peer: p, workload: workload, address: freeAddress(), pprof: freeAddress(), data: must(os.MkdirTemp("bin", "data-"))}
}

// start starts the server, and returns how long it took to answer.
func (s *server) start() time.Duration {
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.process = exec.Command("taskset", append([]string{"-c", *serverCPU}, s.command(s)...)...)
	s.process.Env = append(os.Environ(), "NODE_ENV=production", "BENCH_PPROF="+s.pprof)
	s.process.Stderr, s.process.WaitDelay = stderrUntil(s.ctx.Done()), time.Second
	s.process.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	began := time.Now()
	check(s.process.Start())
	for {
		conn, err := net.Dial("tcp", s.address)
		if err == nil {
			check(conn.Close())
			break
		}
		if time.Since(began) > patience {
			check(err)
		}
		time.Sleep(time.Millisecond)
	}
	if s.isParlor() {
		s.call("/readyz", "", "") // it listens before it has recovered
	}
	return time.Since(began)
}

// stderrUntil passes on what a server prints, until it is closed. What comes later cannot
// bear on a figure: strace, for one, complains if its process is killed in a delayed fsync.
type stderrUntil <-chan struct{}

func (stopped stderrUntil) Write(p []byte) (int, error) {
	select {
	case <-stopped:
		return len(p), nil
	default:
		return os.Stderr.Write(p)
	}
}

func (s *server) kill() {
	if s.process == nil {
		return
	}
	s.cancel()
	check(s.process.Process.Kill())
	_ = s.process.Wait() // it reports the signal
	for _, socket := range s.sockets {
		_ = socket.conn.Close()
	}
	s.sockets = nil
	web.CloseIdleConnections()
}

func (s *server) remove() {
	s.kill()
	check(os.RemoveAll(s.data))
}

func (s *server) cpu() time.Duration { return cpuOf(s.process.Process.Pid) }

// cpuOf is the time that all of a process's threads have run, in the kernel too.
func cpuOf(pid int) (total time.Duration) {
	for _, path := range must(filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid))) {
		if stat, err := os.ReadFile(path); err == nil {
			total += time.Duration(must(strconv.Atoi(strings.Fields(string(stat))[0])))
		}
	}
	return total
}

var residentKiB = regexp.MustCompile(`VmRSS:\s+(\d+)`)

func (s *server) memoryKiB() float64 {
	status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", s.process.Process.Pid)))
	return must(strconv.ParseFloat(string(residentKiB.FindSubmatch(status)[1]), 64))
}

// measure waits a second for the load to settle, and then samples count over one
// window. It returns the rate, and the server's CPU time for each unit counted, in
// microseconds.
func (s *server) measure(count func() int64) (perSecond, cpuEach float64) {
	time.Sleep(time.Second)
	defer s.profileIfAsked()()
	began, cpu, counted := time.Now(), s.cpu(), count()
	time.Sleep(*window)
	cpu, counted = s.cpu()-cpu, count()-counted
	if counted == 0 {
		panic(s.name + " delivered nothing")
	}
	return float64(counted) / time.Since(began).Seconds(), float64(cpu.Microseconds()) / float64(counted)
}

// profileIfAsked takes a CPU profile, one window long, and returns how to wait for it.
func (s *server) profileIfAsked() (wait func()) {
	var profiling sync.WaitGroup
	if *profileDir != "" && s.peer == parlor {
		profiling.Go(func() {
			response, err := web.Get(fmt.Sprintf("http://%s/debug/pprof/profile?seconds=%.0f", s.pprof, window.Seconds()))
			check(err)
			defer response.Body.Close()
			check(os.WriteFile(filepath.Join(*profileDir, s.workload+".prof"), must(io.ReadAll(response.Body)), 0o644))
		})
	}
	return profiling.Wait
}

var web = &http.Client{Timeout: patience, Transport: &http.Transport{MaxIdleConnsPerHost: 64}}

// call sends a request that must succeed. With no body it is a GET.
func (s *server) call(path, key, body string) gjson.Result {
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	request := must(http.NewRequest(method, "http://"+s.address+path, strings.NewReader(body)))
	request.Header.Set("Content-Type", "application/json")
	if key != "" {
		request.Header.Set("Authorization", "Bearer "+key)
	}
	response, err := web.Do(request)
	check(err)
	defer response.Body.Close()
	answer := must(io.ReadAll(response.Body))
	if response.StatusCode >= 300 {
		panic(fmt.Sprintf("%s %s: %s", s.name, path, answer))
	}
	return gjson.ParseBytes(answer)
}

// each calls do for 0 to n-1, up to 32 at a time, and waits for them.
func each(n int, do func(i int)) {
	var group errgroup.Group
	group.SetLimit(32)
	for i := range n {
		group.Go(func() error {
			do(i)
			return nil
		})
	}
	check(group.Wait())
}
