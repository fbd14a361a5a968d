package localmatch

import (
	"cmp"
	"slices"

	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/cli/roster"
)

// AdmitLatecomers fits the plan to a run that has begun, and returns the names of the bots
// that now join it. A match knows its bots by index, so latecomers go to the end in the
// order in which they joined, wherever they were named. The plan stays as it is if the
// run's bots are not all in it, or its schedule cannot grow.
func (p *Plan) AdmitLatecomers(run *matchreport.Tally) (names []string) {
	if run.Count() == 0 || !p.Schedule.CanGrow() {
		return nil
	}
	founders := len(run.Bots)
	if len(run.Stages) > 0 {
		founders = run.Stages[0].Players
	}
	place := func(b roster.Bot) int {
		index := slices.Index(run.Bots, b.Name)
		switch {
		case index < 0:
			return len(run.Bots)
		case index < founders:
			return 0
		default:
			return index
		}
	}
	bots := slices.SortedStableFunc(slices.Values(p.Bots), func(a, b roster.Bot) int { return cmp.Compare(place(a), place(b)) })
	for _, b := range bots {
		names = append(names, b.Name)
	}
	known := min(len(names), len(run.Bots))
	if !slices.Equal(names[:known], run.Bots) {
		return nil
	}
	p.Bots, p.Schedule.Players, p.Schedule.Stages = bots, known, run.Stages
	if len(bots) > known {
		p.Schedule = p.Schedule.Grow(len(bots), run.LastNumber())
	}
	return names[known:]
}
