package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/engine/enginetest"
)

// checkProgress tells how far parlor game check has come: on a terminal in one line that is
// written over, and elsewhere in a new line now and then.
type checkProgress struct {
	out      *progress
	interval time.Duration
	saidAt   time.Time
	passes   []enginetest.Progress
	// notes holds those that were shown, by the word that they begin with.
	notes map[string][]string
}

// maxNotes bounds the lines of each kind, since a check makes thousands of calls.
const maxNotes = 20

func newCheckProgress(stderr io.Writer) *checkProgress {
	p := &checkProgress{out: newProgress(stderr), interval: 3 * time.Second, notes: make(map[string][]string)}
	if p.out.isShown() {
		p.interval = 100 * time.Millisecond
	}
	return p
}

func (p *checkProgress) say(line string) {
	p.saidAt = time.Now()
	if p.out.isShown() {
		p.out.show(line + "\n")
		return
	}
	_, _ = fmt.Fprintln(p.out, line) // the check goes on without its progress
}

// note shows a line that a script printed, or a warning about it, unless it has been shown.
func (p *checkProgress) note(line string) {
	kind, _, _ := strings.Cut(line, ":")
	if len(p.notes[kind]) == maxNotes || slices.Contains(p.notes[kind], line) {
		return
	}
	p.notes[kind] = append(p.notes[kind], line)
	if len(p.notes[kind]) == maxNotes {
		line += "\n" + kind + ": (any more are left out)"
	}
	_, _ = fmt.Fprintln(p.out, line) // the check goes on without its notes
}

func (p *checkProgress) clear() { p.out.show("") }

// beginPass returns the callback for one run of the kit.
func (p *checkProgress) beginPass(name string) func(enginetest.Progress) {
	p.passes = append(p.passes, enginetest.Progress{})
	return func(now enginetest.Progress) {
		p.passes[len(p.passes)-1] = now
		if time.Since(p.saidAt) >= p.interval {
			p.say(fmt.Sprintf("%s: match %d of %d, %d positions", name, now.Match, now.Matches, now.Positions))
		}
	}
}

func (p *checkProgress) summary() string {
	var matches, positions, examined int
	for _, pass := range p.passes {
		matches, positions, examined = matches+pass.Matches, positions+pass.Positions, examined+pass.Examined
	}
	if examined == positions {
		return fmt.Sprintf("%d matches, with all %d positions examined", matches, positions)
	}
	return fmt.Sprintf("%d matches, with %d of %d positions examined; --time 0 examines all", matches, examined, positions)
}
