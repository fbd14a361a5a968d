// Package metrics counts what a server does, for Prometheus.
package metrics

import (
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/roomlog"
)

// Metrics is one server's metrics. It implements roomlog.Meter.
type Metrics struct {
	// Handler serves them in Prometheus's text format.
	Handler http.Handler

	factory       promauto.Factory
	moves         prometheus.Counter
	commitTime    prometheus.Histogram
	commitSeconds prometheus.Histogram
	timerDrift    prometheus.Histogram
	driftSeconds  prometheus.Histogram
	deadlineRaces *prometheus.CounterVec
	resultRetries prometheus.Counter
	resultDelay   prometheus.Histogram
	drops         *prometheus.CounterVec
	outages       *prometheus.CounterVec
}

var millisecondBuckets = []float64{0.25, 0.5, 1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 5000}

// New returns metrics in a registry of their own, so that a program can hold
// several servers. The names without a prefix are those of the Agent Arena API.
func New() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	f := promauto.With(registry)
	histogram := func(name, help string) prometheus.Histogram {
		return f.NewHistogram(prometheus.HistogramOpts{Name: name, Help: help, Buckets: millisecondBuckets})
	}
	inSeconds := func(name, help string) prometheus.Histogram {
		var buckets []float64
		for _, bound := range millisecondBuckets {
			buckets = append(buckets, bound/1000)
		}
		return f.NewHistogram(prometheus.HistogramOpts{Name: name, Help: help, Buckets: buckets})
	}
	const (
		commitHelp = "Time from a room taking its inputs to their being durable."
		driftHelp  = "Time from a deadline to its taking effect."
	)
	m := &Metrics{
		Handler:       promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		factory:       f,
		moves:         f.NewCounter(prometheus.CounterOpts{Name: "parlor_moves_total", Help: "Accepted actions that were committed."}),
		commitTime:    histogram("phase_transition_latency_ms", commitHelp),
		commitSeconds: inSeconds("parlor_commit_seconds", commitHelp),
		timerDrift:    histogram("scheduler_timer_drift_ms", driftHelp),
		driftSeconds:  inSeconds("parlor_timer_drift_seconds", driftHelp),
		resultRetries: f.NewCounter(prometheus.CounterOpts{Name: "elo_update_retry_total", Help: "Repeated attempts to commit a result."}),
		resultDelay:   histogram("elo_update_retry_latency_ms", "Time from a failed commit of a result to each further attempt."),
		deadlineRaces: f.NewCounterVec(prometheus.CounterOpts{
			Name: "deadline_race_total", Help: "Commands received after a deadline but before its timer fired.",
		}, []string{"phase"}),
		drops: f.NewCounterVec(prometheus.CounterOpts{
			Name: "parlor_dropped_sockets_total", Help: "Sockets that the server closed for being slow or silent.",
		}, []string{"reason"}),
		outages: f.NewCounterVec(prometheus.CounterOpts{
			Name: "parlor_outages_total", Help: "Reports that players could not play. A deadline that overlaps one is reset.",
		}, []string{"cause"}),
	}
	for _, phase := range []string{"READY", "COMMIT", "REVEAL"} {
		m.deadlineRaces.WithLabelValues(phase)
	}
	return m
}

// Gauge adds a figure that is read at each scrape.
func (m *Metrics) Gauge(name, help string, read func() int) {
	m.factory.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(read()) })
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// Committed counts a room's durable write.
func (m *Metrics) Committed(commit roomlog.Commit) {
	m.moves.Add(float64(commit.Moves))
	m.commitTime.Observe(milliseconds(commit.Took))
	m.commitSeconds.Observe(commit.Took.Seconds())
}

// DeadlineApplied counts how late a deadline took effect.
func (m *Metrics) DeadlineApplied(drift time.Duration) {
	m.timerDrift.Observe(milliseconds(drift))
	m.driftSeconds.Observe(drift.Seconds())
}

// DeadlineRace counts a command that arrived after a deadline but before its timer fired.
func (m *Metrics) DeadlineRace(phase string) {
	m.deadlineRaces.WithLabelValues(strings.ToUpper(phase)).Inc()
}

// ResultRetried counts another attempt to commit a result.
func (m *Metrics) ResultRetried(delay time.Duration) {
	m.resultRetries.Inc()
	m.resultDelay.Observe(milliseconds(delay))
}

// OutageReported counts a report that players could not play.
func (m *Metrics) OutageReported(report outage.Outage) { m.outages.WithLabelValues(report.Cause).Inc() }

// SocketDropped counts a socket closed for the given reason.
func (m *Metrics) SocketDropped(reason string) { m.drops.WithLabelValues(reason).Inc() }
