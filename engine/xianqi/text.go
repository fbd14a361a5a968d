package xianqi

import (
	_ "embed" // for the rules
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/parlor/parlor/engine"
)

//go:embed rules.md
var rules string

// seen is the public view together with a seat's own.
type seen struct {
	view
	seatView
}

// spell names each card of a list, such as "R_NIU R_NIU".
func spell(list []cardCount) string {
	var names []string
	for _, entry := range list {
		names = append(names, slices.Repeat([]string{entry.Type}, min(entry.Count, handSize))...)
	}
	return strings.Join(names, " ")
}

// spellWithPowers names each card of a hand, strongest first, such as "R_SHI(9) B_NIU(0)".
func spellWithPowers(counts map[string]int8) string {
	var names []string
	for _, p := range pieces {
		names = append(names, slices.Repeat([]string{fmt.Sprintf("%s(%d)", p.name, p.power)}, int(counts[p.name]))...)
	}
	if names == nil {
		return "none"
	}
	return strings.Join(names, " ")
}

func describe(v seen, viewer engine.Viewer) string {
	var text strings.Builder
	fmt.Fprintf(&text, "Whoever ends with fewer than %d pillars pays those who have %[1]d or more.\n", enough)
	for _, p := range v.Players {
		fmt.Fprintf(&text, "%s: pillars %d, cards in hand %d\n", viewer.Name(p.Seat), p.Pillars, p.HandCount)
	}
	for _, group := range v.PillarGroups {
		fmt.Fprintf(&text, "Trick %d, won by %s: %s\n", group.RoundIndex+1, viewer.Name(group.WinnerSeat), describePlays(group.Plays, viewer))
	}
	for _, r := range v.Reveal.Relations {
		fmt.Fprintf(&text, "%s has revealed: %s.\n", viewer.Name(r.RevealerSeat), describeRisk(r, viewer))
	}
	if viewer.Seat != engine.Spectator {
		fmt.Fprintf(&text, "Your hand, with each card's power: %s\n", spellWithPowers(v.Hand))
	}
	if len(v.Covered) > 0 {
		fmt.Fprintf(&text, "You have covered: %s\n", spellWithPowers(v.Covered))
	}
	return text.String() + v.describeDecision(viewer)
}

// describeRisk says what a reveal puts at stake.
func describeRisk(r relation, viewer engine.Viewer) string {
	if r.EnoughAtTime {
		return fmt.Sprintf("it is then paid for its pillars only if it reaches %d", ceramic)
	}
	return fmt.Sprintf("it then pays %s 1 more chip if it ends with fewer than %d pillars", viewer.Name(r.BucklerSeat), enough)
}

func describePlays(plays []playView, viewer engine.Viewer) string {
	parts := make([]string, len(plays))
	for i, p := range plays {
		parts[i] = viewer.Name(p.Seat) + " " + spell(p.Cards)
		if p.CoveredCount > 0 {
			parts[i] = fmt.Sprintf("%s covered %d", viewer.Name(p.Seat), p.CoveredCount)
		}
	}
	return strings.Join(parts, "; ")
}

func (v *view) describeDecision(viewer engine.Viewer) string {
	if v.Decision == nil {
		var text strings.Builder
		for _, d := range v.ChipDeltas {
			fmt.Fprintf(&text, "%s: %+d chips (%+d for enough, %+d for ceramic, %+d for reveals)\n",
				viewer.Name(d.Seat), d.Delta, d.Enough, d.Ceramic, d.Reveal)
		}
		return text.String()
	}
	decider := viewer.Name(v.Decision.Seat)
	switch {
	case v.Phase == inRound:
		return fmt.Sprintf("This trick: %s\n%s must play %d card(s) of a power above %d if it can, and otherwise covers as many.",
			describePlays(v.Turn.Plays, viewer), decider, v.Turn.RoundKind, v.Turn.LastCombo.Power)
	case v.Phase == revealDecision:
		risk := relation{BucklerSeat: *v.Reveal.BucklerSeat, EnoughAtTime: v.Players[v.Decision.Seat].Pillars >= enough}
		return fmt.Sprintf("%s has buckled, which offers to end the game with the pillars as they are.\n%s passes to agree, or reveals to play on: %s.",
			viewer.Name(risk.BucklerSeat), decider, describeRisk(risk, viewer))
	case slices.Contains(v.Reveal.BuckledSeats, v.Decision.Seat):
		return decider + " leads a trick."
	default:
		return decider + " leads a trick, or buckles to offer to end the game."
	}
}

// verbs holds the word for each type of option.
var verbs = map[string]string{typePlay: "play", typeCover: "cover", typeBuckle: "buckle", typeReveal: "reveal", typePassReveal: "pass"}

func spellMove(optionType string, cards []cardCount) string {
	return strings.TrimSpace(verbs[optionType] + " " + spell(cards))
}

func writeMove(v seen, _ []action, a action) string {
	options := v.LegalActions.Actions
	if a.Index < 0 || a.Index >= len(options) {
		return ""
	}
	return spellMove(options[a.Index].Type, slices.Concat(options[a.Index].PayloadCards, a.CoverList))
}

var (
	moveText = regexp.MustCompile(`^(PLAY|LEAD|COVER|DISCARD|BUCKLE|REVEAL|PASS[ _]REVEAL|PASS)?[\s:]*(.*)$`)
	// cardText matches a piece, perhaps with a count before it, or with its power or a count after it.
	cardText = regexp.MustCompile(`^(?:([1-3]) ?[X×*]? ?)?(R|B)(?:ED|LACK)?[ _-]?(SHI|XIANG|MA|CHE|GOU|NIU)(?:\(\d\))?(?: ?[X×*] ?([1-3]))?(?:[\s,+]|AND)*`)
	typeOf   = map[string]string{
		"PLAY": typePlay, "LEAD": typePlay, "COVER": typeCover, "DISCARD": typeCover, "BUCKLE": typeBuckle,
		"REVEAL": typeReveal, "PASS": typePassReveal, "PASS_REVEAL": typePassReveal, "PASS REVEAL": typePassReveal,
	}
)

func readMove(v seen, _ []action, text string) (action, error) {
	parts := moveText.FindStringSubmatch(strings.ToUpper(strings.Join(strings.Fields(text), " ")))
	wanted := typeOf[parts[1]]
	cards, ok := readCards(parts[2])
	if !ok || wanted == "" && cards.size() == 0 {
		return action{}, fmt.Errorf(`a move is like "play R_SHI R_SHI" or "cover B_NIU", or is buckle, reveal or pass; not %.40q`, text)
	}
	for i, o := range v.LegalActions.Actions {
		switch {
		case wanted != "" && wanted != o.Type:
		case o.Type == typeCover:
			return action{Index: i, CoverList: cards.list()}, nil
		case slices.Equal(o.PayloadCards, cards.list()):
			return action{Index: i}, nil
		}
	}
	return action{}, v.refuse(wanted, cards)
}

// readCards reports false if the text has anything but cards, or more than a hand holds.
func readCards(text string) (cards pile, ok bool) {
	for text != "" {
		parts := cardText.FindStringSubmatch(text)
		if parts == nil || cards.size() > handSize {
			return cards, false
		}
		text = text[len(parts[0]):]
		kind, _ := pieceNamed(parts[2] + "_" + parts[3]) // the pattern lets only pieces through
		count := (parts[1] + parts[4] + "1")[0] - '0'
		cards[kind] += int8(count)
	}
	return cards, true
}

// refuse says why a move that was understood is none of the seat's options.
func (v *seen) refuse(wanted string, cards pile) error {
	for name, count := range cards.counts() {
		if count > v.Hand[name] {
			return engine.Reject(engine.CodeCardNotOwned, "your hand does not hold %s", spell(cards.list()))
		}
	}
	why := "a lead is one card, two that are alike, both GOU, or three NIU of one colour"
	switch {
	case v.Phase == revealDecision:
		why = "a seat has buckled, so you must reveal or pass"
	case v.Phase == inRound && v.LegalActions.Actions[0].Type == typeCover:
		why = fmt.Sprintf("you cannot beat the best play, so you must cover %d card(s)", v.Turn.RoundKind)
	case v.Phase == inRound:
		why = fmt.Sprintf("you can beat the best play, so you must: play %d card(s) of a power above %d", v.Turn.RoundKind, v.Turn.LastCombo.Power)
	case wanted == typeBuckle:
		why = "you have buckled since the last trick, so you must lead"
	}
	return engine.Reject(engine.CodeIllegal, "%s", why)
}

// event is a move: what is shown of it, and for the seat that made it also the whole action.
type event struct {
	Action struct {
		shownAction
		CoverList []cardCount `json:"cover_list"`
	} `json:"action"`
}

func narrate(name string, e event, _ engine.Viewer) string {
	a := e.Action
	switch {
	case name != "":
		return ""
	case a.Type == typeCover && a.CoverList == nil:
		return fmt.Sprintf("cover (%d face down)", a.CoveredCount)
	}
	return spellMove(a.Type, slices.Concat(a.PayloadCards, a.CoverList))
}
