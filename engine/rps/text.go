package rps

import (
	_ "embed" // for the rules
	"fmt"
	"regexp"
	"strings"

	"github.com/parlor/parlor/engine"
)

//go:embed rules.md
var rules string

// seen is the public view together with a seat's own.
type seen struct {
	view
	Play *hand `json:"play"`
}

func describe(v seen, viewer engine.Viewer) string {
	var text strings.Builder
	fmt.Fprintf(&text, "Round %d of at most %d, phase %s. The match ends at %d points.\n", v.Round, v.MaxRounds, v.Phase, v.WinScore)
	fmt.Fprintf(&text, "Points: %s %d, %s %d.\n", viewer.Name(0), v.Scores[0], viewer.Name(1), v.Scores[1])
	for _, r := range v.Rounds {
		fmt.Fprintln(&text, r.describe(viewer))
	}
	for seat, committed := range v.Committed {
		switch {
		case seat == viewer.Seat && v.Play != nil && v.Play.Move != "":
			fmt.Fprintf(&text, "%s has played %s in this round.\n", viewer.Name(seat), v.Play.Move.word())
		case v.Revealed[seat]:
			fmt.Fprintf(&text, "%s has revealed in this round.\n", viewer.Name(seat))
		case committed:
			fmt.Fprintf(&text, "%s has committed in this round.\n", viewer.Name(seat))
		}
	}
	return text.String()
}

func (m move) word() string { return strings.ToLower(string(m)) }

func (r round) describe(viewer engine.Viewer) string {
	var plays [2]string
	for seat, p := range r.Plays {
		what := p.Move.word()
		switch {
		case p.CommitTimeout || p.RevealTimeout:
			what = "was late"
		case p.Mismatch:
			what = "revealed a move that did not match its hash"
		case p.Move == "":
			what = "did not have to reveal"
		case p.PredictionHit:
			what += " and predicted right"
		}
		plays[seat] = fmt.Sprintf("%s %s (+%d)", viewer.Name(seat), what, p.Points)
	}
	return fmt.Sprintf("Round %d: %s, %s", r.Round, plays[0], plays[1])
}

func writeMove(_ struct{}, _ []action, a action) string {
	words := []string{a.Move.word()}
	switch a.Type {
	case typeCommit:
		words = []string{typeCommit, a.Hash}
	case typeReveal:
		words = []string{typeReveal, a.Move.word(), a.Salt}
	}
	if a.Prediction != nil && a.Type != typeReveal {
		words = append(words, "predict", a.Prediction.word())
	}
	return strings.TrimSpace(strings.Join(words, " "))
}

const (
	movePattern       = `(rock|paper|scissors?|[rps])`
	predictionPattern = `(?:[\s,;(]+(?:and )?(?:i )?predict(?:ing|ion)?[\s:=]+` + movePattern + `\)?)?`
)

var (
	throwText  = regexp.MustCompile(`(?i)^(?:throw\s+)?` + movePattern + predictionPattern + `$`)
	commitText = regexp.MustCompile(`(?i)^commit\s+([0-9a-f]{64})` + predictionPattern + `$`)
	revealText = regexp.MustCompile(`(?i)^reveal\s+` + movePattern + `[\s:]+(\S+)$`)
)

func readMove(_ struct{}, _ []action, text string) (action, error) {
	if parts := throwText.FindStringSubmatch(text); parts != nil {
		return action{Type: typeThrow, Move: moveNamed(parts[1]), Prediction: moveNamed(parts[2]).orNil()}, nil
	}
	if parts := commitText.FindStringSubmatch(text); parts != nil {
		return action{Type: typeCommit, Hash: strings.ToLower(parts[1]), Prediction: moveNamed(parts[2]).orNil()}, nil
	}
	if parts := revealText.FindStringSubmatch(text); parts != nil {
		return action{Type: typeReveal, Move: moveNamed(parts[1]), Salt: parts[2]}, nil
	}
	return action{}, fmt.Errorf(`a move is rock, paper or scissors, with a prediction if you like, as in "rock predict paper"; not %.40q`, text)
}

// moveNamed returns the move that begins with a word, or none for the empty word.
func moveNamed(word string) move {
	for _, m := range moves {
		if word != "" && strings.HasPrefix(string(m), strings.ToUpper(word)) {
			return m
		}
	}
	return ""
}

func narrate(name string, r round, viewer engine.Viewer) string {
	if name != "round_result" {
		return ""
	}
	return r.describe(viewer)
}
