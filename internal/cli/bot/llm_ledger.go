package bot

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
)

// Usage is what one model has spent, and how often it needed help.
type Usage struct {
	Turns            int `json:"turns"`
	PromptTokens     int `json:"promptTokens"`
	CompletionTokens int `json:"completionTokens"`
	// Retries counts the requests that followed a bad answer or a failed request.
	Retries int `json:"retries"`
	// Fallbacks counts the turns that a strategy played in the model's place.
	Fallbacks int `json:"fallbacks"`
	// Problems counts bad answers and failed requests by kind, such as "illegal" or "HTTP 429".
	Problems map[string]int `json:"problems"`
}

// Ledger keeps the usage of a run's models. It is safe for concurrent use.
type Ledger struct {
	// Budget, unless 0, is the number of tokens after which no more requests are made.
	Budget int

	mu     sync.Mutex
	byName map[string]*Usage
}

func (l *Ledger) update(name string, change func(*Usage)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.byName == nil {
		l.byName = make(map[string]*Usage)
	}
	if l.byName[name] == nil {
		l.byName[name] = &Usage{Problems: make(map[string]int)}
	}
	change(l.byName[name])
}

// Resume carries on from an earlier result of [Ledger.Usage].
func (l *Ledger) Resume(earlier map[string]Usage) {
	for name, usage := range earlier {
		l.update(name, func(u *Usage) {
			problems := u.Problems // unlike the stored ones, never nil
			maps.Copy(problems, usage.Problems)
			*u = usage
			u.Problems = problems
		})
	}
}

func (l *Ledger) remaining() int {
	if l.Budget == 0 {
		return math.MaxInt
	}
	left := l.Budget
	for _, usage := range l.Usage() {
		left -= usage.PromptTokens + usage.CompletionTokens
	}
	return left
}

// IsSpent reports whether the budget is used up.
func (l *Ledger) IsSpent() bool { return l.remaining() <= 0 }

// Usage returns a copy of each model's usage, by the bot's name.
func (l *Ledger) Usage() map[string]Usage {
	l.mu.Lock()
	defer l.mu.Unlock()
	copied := make(map[string]Usage, len(l.byName))
	for name, usage := range l.byName {
		own := *usage
		own.Problems = maps.Clone(usage.Problems)
		copied[name] = own
	}
	return copied
}

// Print writes a line for each model that has had a turn.
func (l *Ledger) Print(w io.Writer) {
	all := l.Usage()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		u := all[name]
		line := fmt.Sprintf("%s: turns %d, tokens %d (%d in, %d out), retries %d, fallbacks %d",
			name, u.Turns, u.PromptTokens+u.CompletionTokens, u.PromptTokens, u.CompletionTokens, u.Retries, u.Fallbacks)
		var problems []string
		for _, kind := range slices.Sorted(maps.Keys(u.Problems)) {
			problems = append(problems, fmt.Sprintf("%s ×%d", kind, u.Problems[kind]))
		}
		if problems != nil {
			line += "; " + strings.Join(problems, ", ")
		}
		fmt.Fprintln(w, line)
	}
	if l.IsSpent() {
		fmt.Fprintf(w, "the budget of %d tokens is spent\n", l.Budget)
	}
}

// FallbackWarnings returns a warning for each model whose results are partly a fallback's.
func FallbackWarnings(byName map[string]Usage) (warnings []string) {
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		if u := byName[name]; u.Fallbacks > 0 {
			warnings = append(warnings, fmt.Sprintf("A fallback played %d of the %d turns of %s, so its results are not the model's own. "+
				"To measure a model, use --llm-fallback none.", u.Fallbacks, u.Turns, name))
		}
	}
	return warnings
}
