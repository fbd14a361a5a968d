package arena_test

import (
	"database/sql/driver"
	"net/http"
	"regexp"
	"strconv"
	"testing"
	"time"

	"modernc.org/sqlite"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func metric(t testing.TB, server *parlortest.Server, name string) float64 {
	t.Helper()
	page := server.Stranger().Get("/metrics").Want(http.StatusOK)
	found := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(name) + ` (\S+)$`).FindStringSubmatch(string(page))
	require.NotNil(t, found, name)
	value, err := strconv.ParseFloat(found[1], 64)
	require.NoError(t, err)
	return value
}

// A trigger that calls stall() holds the store's writer up, which stands in for a
// slow disk that a bubble can wait on.
func init() {
	sqlite.MustRegisterScalarFunction("stall", 0, func(*sqlite.FunctionContext, []driver.Value) (driver.Value, error) {
		<-time.After(400 * time.Millisecond)
		return nil, nil
	})
}

func TestMetricsCountARequestThatLosesToItsDeadline(t *testing.T) {
	inBubble(t, parlor.Config{}, func(w *world) {
		m := w.challenge(w.register("Ada"), w.register("Bob"))
		w.exec(`CREATE TRIGGER slow BEFORE INSERT ON arena_votes BEGIN SELECT stall(); END`)
		// The room is still saving the first request when its deadline and the second arrive.
		race := func(phase string, length time.Duration, first, second func() parlortest.Response) {
			w.Helper()
			name := `deadline_race_total{phase="` + phase + `"}`
			assert.Zero(w, metric(w.T, w.Server, name))
			advance(length - 100*time.Millisecond)
			go w.viewer.Post(m.path("/votes"), object{"viewerId": phase, "side": "A"})
			advance(0)
			inTime := make(chan int)
			go func() { inTime <- first().Status }()
			advance(100 * time.Millisecond)
			assert.NotEqual(w, http.StatusOK, second().Status)
			assert.Equal(w, http.StatusOK, <-inTime)
			assert.Equal(w, 1.0, metric(w.T, w.Server, name))
		}
		race("READY", 30*time.Second,
			func() parlortest.Response { return m.a.Post(m.path("/ready"), nil) },
			func() parlortest.Response { return m.b.Post(m.path("/ready"), nil) })
		m = w.challenge(m.a, m.b).start()
		race("COMMIT", 30*time.Second,
			func() parlortest.Response { return m.commit(m.a, 1, rock) },
			func() parlortest.Response { return m.commit(m.b, 1, paper) })
		advance(interval)
		m.commitBoth(2, rock, paper)
		race("REVEAL", 15*time.Second,
			func() parlortest.Response { return m.reveal(m.a, 2, rock) },
			func() parlortest.Response { return m.reveal(m.b, 2, paper) })

		w.is(pick(m.detail(), "rounds.#.winner"), `["A","A"]`)
		assert.InDelta(w, 3*300, metric(w.T, w.Server, "scheduler_timer_drift_ms_sum"), 1)
		assert.InDelta(w, 3*400, metric(w.T, w.Server, "phase_transition_latency_ms_sum"), 1)
	})
}

func TestResultThatCannotBeSavedIsRetriedAndCountedOnce(t *testing.T) {
	inBubble(t, oneRound, func(w *world) {
		m := w.duel()
		m.commitBoth(1, paper, rock)
		m.reveal(m.a, 1, paper).Want(http.StatusOK)
		w.exec(`CREATE TRIGGER full BEFORE INSERT ON ratings BEGIN SELECT RAISE(ROLLBACK, 'the disk is full'); END`)
		w.refused(m.reveal(m.b, 1, rock), http.StatusServiceUnavailable, "STORAGE_UNAVAILABLE")
		w.is(pick(m.detail(), "[match.status,match.agentA.elo]"), `["RUNNING",1500]`)
		assert.Zero(w, metric(w.T, w.Server, "elo_update_retry_total"))

		advance(2 * time.Second)
		w.exec(`DROP TRIGGER full`)
		m.reveal(m.b, 1, rock).Want(http.StatusOK)
		w.is(pick(m.a.get("/api/agents/me/stats"), "[elo,totalMatches]"), `[1516,1]`)
		assert.Equal(w, 1.0, metric(w.T, w.Server, "elo_update_retry_total"))
		assert.Equal(w, 2000.0, metric(w.T, w.Server, "elo_update_retry_latency_ms_sum"))
	})
}

// BenchmarkTimerDrift lets every round of many matches at once time out, and fails
// unless 99 deadlines in 100 take effect within half a second.
func BenchmarkTimerDrift(b *testing.B) {
	const matches = 200
	server := parlortest.Start(b, parlor.Config{})
	ada := server.Register("ada")
	for b.Loop() {
		var streams []*parlortest.Stream
		for range matches {
			path := "/api/matches/" + ada.CreateRoom("rps", object{"commitSec": 0.2, "intervalSec": 0.1, "winScore": 12}, ada.ID, "house:easy")
			ada.With("x-agent-key", ada.Key).Post(path+"/ready", nil).Want(http.StatusOK)
			streams = append(streams, server.Stranger().Stream(path+"/events"))
		}
		for _, stream := range streams {
			stream.Until("MATCH_FINISHED")
			stream.Close()
		}
	}
	count := metric(b, server, "scheduler_timer_drift_ms_count")
	b.ReportMetric(metric(b, server, "scheduler_timer_drift_ms_sum")/count, "mean-ms")
	for _, bound := range []string{"1", "2.5", "5", "10", "25", "50", "100", "250", "500"} {
		if metric(b, server, `scheduler_timer_drift_ms_bucket{le="`+bound+`"}`) >= 0.99*count {
			p99, _ := strconv.ParseFloat(bound, 64)
			b.ReportMetric(p99, "p99-ms-at-most")
			return
		}
	}
	b.Fatal("the 99th percentile is above 500 ms")
}
