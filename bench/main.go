// Bench measures Parlor beside its peers, on loopback. Run it with "make bench",
// which pins this program to one core; it pins each server to another.
//
// The speed of a machine drifts, so each round runs every server once, and
// what counts is the ratio of their medians.
package main

import (
	"flag"
	"fmt"
	"log"
	"regexp"
	"runtime/debug"
	"slices"
	"time"
)

var (
	only       = flag.String("only", "", "run the workloads whose names match this pattern")
	peerFilter = flag.String("servers", "", "run the servers whose names match this pattern")
	rounds     = flag.Int("rounds", 5, "runs of each server in each workload")
	window     = flag.Duration("window", 3*time.Second, "length of each measurement")
	serverCPU  = flag.String("server-cpu", "0", "core for the servers")
	profileDir = flag.String("profile", "", "folder for CPU profiles of Parlor")
	baseline   = flag.String("baseline", "bin/released", "an earlier build of servers/parlor, which is reported as the release")
)

// figure is one thing that a run measured.
type figure struct {
	name  string
	value float64
}

type workload struct {
	name    string
	servers []*peer
	// rounds overrides the flag for a workload that is slow to set up.
	rounds int
	// startsItself is set if run wants a server that has not been started.
	startsItself bool
	run          func(*server) []figure
}

var (
	relays = []*peer{parlor, centrifuge, colyseus, floor}
	builds = []*peer{parlor, released}
	disks  = []*peer{parlor, onSlowDisk(parlor), onSlowDisk(released)}
)

var workloads = []workload{
	{name: "moves", servers: append(relays, released), run: moves(200, 400)},
	{name: "multiplexed", servers: []*peer{parlor, centrifuge, floor, released}, run: moves(200, 4)},
	{name: "latency", servers: []*peer{parlor, floor}, run: latency},
	{name: "disk-saturated", servers: disks, rounds: 3, run: moves(diskRooms, 2*diskRooms)},
	{name: "disk-paced", servers: disks, rounds: 3, run: pacedMoves},

	{name: "tic-tac-toe", servers: []*peer{parlor, boardgame, released}, run: matches("tic_tac_toe", 1)},
	{name: "shared-sockets", servers: []*peer{parlor, boardgame}, run: matches("tic_tac_toe", 8)},
	{name: "reversi", servers: builds, rounds: 3, run: matches("reversi", 1)},
	{name: "gomoku", servers: builds, rounds: 3, run: matches("gomoku", 1)},
	{name: "chess", servers: builds, rounds: 3, run: matches("chess", 1)},
	{name: "holdem", servers: builds, rounds: 3, run: matches("texas_holdem", 1)},
	{name: "bytes", servers: builds, rounds: 1, run: bytesPerMove},
	{name: "replay", servers: builds, rounds: 1, run: replayBytes},
	{name: "local-engines", servers: builds, rounds: 3, startsItself: true, run: localEngines},
	{name: "local-random", servers: builds, rounds: 3, startsItself: true, run: localRandom},

	{name: "spectators", servers: relays, run: spectators},
	{name: "bursts", servers: relays, run: bursts},
	{name: "idle", servers: relays, rounds: 3, run: idle},

	{name: "live", servers: []*peer{parlor}, rounds: 3, run: liveRooms},
	{name: "history", servers: []*peer{parlor}, rounds: 1, run: history},

	{name: "cluster-1", servers: builds, rounds: 1, startsItself: true, run: clusterMoves(1)},
	{name: "cluster-2", servers: []*peer{parlor}, rounds: 1, startsItself: true, run: clusterMoves(2)},
	{name: "cluster-3", servers: builds, rounds: 1, startsItself: true, run: clusterMoves(3)},
	{name: "cluster-idle", servers: builds, rounds: 1, startsItself: true, run: bystander},
}

func main() {
	flag.Parse()
	log.SetFlags(0)
	debug.SetGCPercent(400) // keeps this program from being the bottleneck
	fmt.Println("| Workload | Figure | Server | Median | Range | Parlor ÷ this |\n|---|---|---|---|---|---|")
	for _, w := range workloads {
		if regexp.MustCompile(*only).MatchString(w.name) {
			w.report()
		}
	}
}

func (w workload) report() {
	type key struct{ figure, server string }
	var names []string
	values := make(map[key][]float64)
	count := *rounds
	if w.rounds > 0 {
		count = min(count, w.rounds)
	}
	for range count {
		for _, p := range w.servers {
			if !regexp.MustCompile(*peerFilter).MatchString(p.name) {
				continue
			}
			for _, f := range w.runOn(p) {
				if !slices.Contains(names, f.name) {
					names = append(names, f.name)
				}
				values[key{f.name, p.name}] = append(values[key{f.name, p.name}], f.value)
			}
		}
	}
	for _, name := range names {
		ours := values[key{name, parlor.name}]
		for _, p := range w.servers {
			theirs, ratio := values[key{name, p.name}], ""
			if len(theirs) == 0 {
				continue
			}
			if p != parlor && len(ours) > 0 {
				ratio = fmt.Sprintf("%.2f", quantile(ours, 0.5)/quantile(theirs, 0.5))
			}
			fmt.Printf("| %s | %s | %s | %s | %s–%s | %s |\n", w.name, name, p.name,
				short(quantile(theirs, 0.5)), short(slices.Min(theirs)), short(slices.Max(theirs)), ratio)
		}
	}
}

func (w workload) runOn(p *peer) []figure {
	s := newServer(p, w.name)
	defer s.remove()
	if !w.startsItself {
		s.start()
	}
	return w.run(s)
}

func quantile(values []float64, q float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return sorted[int(q*float64(len(sorted)-1)+0.5)]
}

func short(value float64) string {
	if value >= 100 {
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.3g", value)
}

// check panics on an error, since a run that meets one has no valid figure. The
// servers are killed when this program exits.
func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
