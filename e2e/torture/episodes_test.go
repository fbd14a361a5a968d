//go:build e2e && unix

package torture_test

import (
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// fault is one thing that can go wrong.
type fault struct {
	name string
	// prepare, if set, runs before any fault of the episode strikes.
	prepare func()
	strike  func() (heal func())
	// stopsPlay marks a fault that keeps some players from playing for as long as it
	// lasts. No deadline that overlaps it may be enforced.
	stopsPlay bool
	// takesNode marks a fault that picks a victim.
	takesNode bool
}

// noticeTime is how long servers may take to notice that a fault has begun or ended.
const noticeTime = time.Second

// suffer is an episode: faults strike one after another in any order, last together for
// a while, and are healed in the order given. Then play must go on.
func (r *run) suffer(faults ...fault) {
	for _, f := range faults {
		if f.prepare != nil {
			f.prepare()
		}
	}
	r.letPlay(20 + r.random.IntN(100))

	var (
		names     []string
		stoppedAt time.Time
		heals     = make([]func(), len(faults))
	)
	for _, i := range r.random.Perm(len(faults)) {
		r.pause(r.between(100*time.Millisecond, time.Second))
		heals[i] = faults[i].strike()
		names = append(names, faults[i].name)
		if faults[i].stopsPlay && stoppedAt.IsZero() {
			stoppedAt = time.Now()
		}
	}
	// Some episodes outlast a lease and the time limits on PostgreSQL, and some do not.
	r.pause(r.between(2*noticeTime+hastyTurn/2, 7*time.Second))
	if !stoppedAt.IsZero() {
		r.noteOutage(audit.Outage{From: stoppedAt.Add(noticeTime), To: time.Now().Add(-noticeTime)})
	}
	for _, heal := range heals {
		heal()
	}
	r.awaitRecovery(strings.Join(names, ", and "))
}

// sufferAll has each fault strike once in every round, in episodes of up to three.
// The faults must be listed in an order in which they can be healed.
func (d *deployment) sufferAll(faults []fault) {
	d.letPlay(300)
	d.awaitRecovery("no fault")
	for range *rounds {
		for left := d.random.Perm(len(faults)); len(left) > 0; {
			size := d.episodeSize(faults, left)
			var episode []fault
			for _, i := range slices.Sorted(slices.Values(left[:size])) {
				episode = append(episode, faults[i])
			}
			left, d.spared = left[size:], slices.Clone(d.nodes)
			d.suffer(episode...)
		}
	}
}

// episodeSize says how many of the next faults strike together.
func (d *deployment) episodeSize(faults []fault, next []int) int {
	size, victims := min(pick(d.random, []int{1, 2, 3, 3, 3}), len(next)), 0
	for i, index := range next[:size] {
		if faults[index].takesNode {
			victims++
		}
		if victims > len(d.nodes) {
			return i
		}
	}
	return size
}
