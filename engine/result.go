package engine

import "slices"

// Reasons for a forfeit.
const (
	ReasonTimeout     = "timeout"
	ReasonResignation = "resignation"
	ReasonIllegalMove = "illegal_move"
)

// Result is how a match ended.
type Result struct {
	// Winners is empty in a draw.
	Winners []int `json:"winners"`
	// Forfeited lists seats that finish last whatever their score.
	Forfeited []int `json:"forfeited,omitempty"`
	// Scores is by seat. It defaults to 1 for a winner and 0 for the others.
	Scores []int `json:"scores"`
	// Reason is a word in snake_case, such as "checkmate".
	Reason string `json:"reason"`
	// Extra is a JSON object, published as the result's "extra".
	Extra any `json:"extra,omitempty"`
	// Fields is a JSON object whose fields are added to the top level of the
	// match_result event's payload.
	Fields any `json:"fields,omitempty"`
}

// Win is the result in which one seat wins.
func Win(seat int, reason string) Result { return Result{Winners: []int{seat}, Reason: reason} }

// Draw is the result in which nobody wins.
func Draw(reason string) Result { return Result{Reason: reason} }

// Forfeit is the result in which the losers give up and the other seats win.
func Forfeit(seats int, losers []int, reason string) Result {
	result := Result{Forfeited: losers, Reason: reason}
	for seat := range seats {
		if !slices.Contains(losers, seat) {
			result.Winners = append(result.Winners, seat)
		}
	}
	result.fillScores(seats)
	return result
}

func (r *Result) fillScores(seats int) {
	if r.Scores == nil {
		r.Scores = make([]int, seats)
		for _, seat := range r.Winners {
			r.Scores[seat] = 1
		}
	}
}

// demoteForfeited adds the absent seats to Forfeited, and removes every forfeited
// seat from Winners. If that leaves no winner, the best scores among the other
// seats win.
func (r *Result) demoteForfeited(absent []int) {
	r.Forfeited = slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.Forfeited, absent))))
	if len(r.Winners) == 0 {
		return
	}
	forfeited := func(seat int) bool { return slices.Contains(r.Forfeited, seat) }
	r.Winners = slices.DeleteFunc(slices.Clone(r.Winners), forfeited)
	if len(r.Winners) > 0 {
		return
	}
	for seat, score := range r.Scores {
		switch {
		case forfeited(seat):
		case len(r.Winners) == 0 || score > r.Scores[r.Winners[0]]:
			r.Winners = []int{seat}
		case score == r.Scores[r.Winners[0]]:
			r.Winners = append(r.Winners, seat)
		}
	}
}
