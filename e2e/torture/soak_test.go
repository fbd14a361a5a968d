//go:build e2e && soak && unix

package torture_test

import (
	"flag"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var soakTime = flag.Duration("soak", 30*time.Minute, "how long the soak lasts")

// gauges are the metrics that must level off. The collector's goal follows the live
// heap, without the rise and fall of garbage.
var gauges = []string{"process_resident_memory_bytes", "go_memstats_next_gc_bytes", "go_goroutines"}

// allowedGrowth is how far a gauge's mean may rise from the second third to the last.
const allowedGrowth = 0.10

func TestSoakMemoryAndGoroutinesLevelOff(t *testing.T) {
	t.Run("SQLite", func(t *testing.T) {
		t.Parallel()
		r := newRun(t)
		r.newServer(program(t)).start()
		r.soak()
	})
	t.Run("cluster", func(t *testing.T) {
		t.Parallel()
		startCluster(t, 2).soak()
	})
}

// soak is the torture's load, cut connections included, on servers that stay up.
func (r *run) soak() {
	r.begin()
	var thirds [3]map[reading]float64
	for i := range thirds {
		thirds[i] = r.meansOver(*soakTime / 3)
		r.awaitRecovery("no fault")
	}
	for i := range r.servers {
		for _, gauge := range gauges {
			key := reading{i, gauge}
			second, last := thirds[1][key], thirds[2][key]
			r.t.Logf("server %d, %s: %.0f, %.0f, %.0f (%+.1f%%)", i+1, gauge, thirds[0][key], second, last, 100*(last/second-1))
			assert.LessOrEqual(r.t, last, second*(1+allowedGrowth), "server %d, %s", i+1, gauge)
		}
	}
	r.judge()
}

// reading names a gauge of one server.
type reading struct {
	server int
	gauge  string
}

func (r *run) meansOver(span time.Duration) map[reading]float64 {
	means, samples := make(map[reading]float64), 0.0
	for began := time.Now(); time.Since(began) < span; r.pause(2 * time.Second) {
		samples++
		for i, s := range r.servers {
			text, err := client{"http://" + s.address, r.http, r.admin.key}.get(r.t.Context(), "/metrics")
			require.NoError(r.t, err)
			for _, gauge := range gauges {
				key := reading{i, gauge}
				means[key] += (r.gaugeIn(string(text), gauge) - means[key]) / samples
			}
		}
	}
	return means
}

func (r *run) gaugeIn(metrics, name string) float64 {
	found := regexp.MustCompile(`(?m)^` + name + ` (.+)$`).FindStringSubmatch(metrics)
	require.NotNil(r.t, found, "there is no metric %s", name)
	value, err := strconv.ParseFloat(found[1], 64)
	require.NoError(r.t, err)
	return value
}
