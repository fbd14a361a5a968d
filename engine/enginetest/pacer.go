package enginetest

import "time"

// timeAllowed is the part of its share that a match may have used by a step: a fifth at
// first, and half by step 12. A match's length is not known beforehand, so each later step
// gets a smaller part of what is left.
func timeAllowed(share time.Duration, step int) time.Duration {
	return share / time.Duration(step+20) * time.Duration(step+4)
}

// pacer spreads a check's budget over its matches and their positions, and reports progress.
type pacer struct {
	config   Config
	deadline time.Time
	progress Progress

	matchBegan time.Time
	matchShare time.Duration
}

func newPacer(config Config, matches int) *pacer {
	return &pacer{config: config, deadline: time.Now().Add(config.Budget), progress: Progress{Matches: matches}}
}

// beginMatch gives the next match an equal share of the time that is left.
func (p *pacer) beginMatch() {
	p.matchBegan = time.Now()
	p.matchShare = p.deadline.Sub(p.matchBegan) / time.Duration(p.progress.Matches-p.progress.Match)
	p.progress.Match++
}

// reach counts a position, and reports whether there is time to examine it. There always is
// for the first and the last of a match.
func (p *pacer) reach(step int, isLast bool) bool {
	examine := p.config.Budget == 0 || step == 0 || isLast || time.Since(p.matchBegan) < timeAllowed(p.matchShare, step)
	p.progress.Positions++
	if examine {
		p.progress.Examined++
	}
	if p.config.Progress != nil {
		p.config.Progress(p.progress)
	}
	return examine
}
