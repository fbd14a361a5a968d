package doudizhu

import (
	"cmp"
	_ "embed" // for the rules
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/internal/cards"
)

//go:embed rules.md
var rules string

var rankNames = [ranks]string{"3", "4", "5", "6", "7", "8", "9", "T", "J", "Q", "K", "A", "2", "BJ", "RJ"}

// spell writes the cards of each rank together, from the lowest rank up: "33 444".
func (t tally) spell() string {
	var groups []string
	for r, count := range t {
		if count > 0 {
			groups = append(groups, strings.Repeat(rankNames[r], int(count)))
		}
	}
	return cmp.Or(strings.Join(groups, " "), "none")
}

// spellPlay writes a play with its body before its wings, such as "444 33".
func spellPlay(play hand) string {
	var (
		counts = play.tally()
		groups []string
	)
	for size := int8(4); size > 0; size-- {
		for r, count := range counts {
			if count == size {
				groups = append(groups, strings.Repeat(rankNames[r], int(count)))
			}
		}
	}
	return strings.Join(groups, " ")
}

func (a action) spell() string {
	switch {
	case a.Type == bid && a.Score != nil:
		return "bid " + strconv.Itoa(*a.Score)
	case a.Type == playCards:
		return spellPlay(a.Cards)
	}
	return a.Type
}

// seen is the public view together with a seat's own.
type seen struct {
	view
	seatView
}

func describe(v seen, viewer engine.Viewer) string {
	var text strings.Builder
	if v.Landlord == nil {
		fmt.Fprintf(&text, "Bidding, deal %d. The highest bid is %d.\n", v.Deal, v.Bid)
		for _, m := range v.Bids {
			fmt.Fprintf(&text, "%s: %s\n", viewer.Name(m.Seat), m.spell())
		}
	} else {
		fmt.Fprintf(&text, "The stake is %d. The landlord took the bottom cards: %s\n", v.Stake, v.Bottom.tally().spell())
		for seat, role := range v.Roles {
			fmt.Fprintf(&text, "%s: %s, holds %d, has played %s\n", viewer.Name(seat), role, v.HandCounts[seat].Count, v.Played[seat].tally().spell())
		}
	}
	if viewer.Seat != engine.Spectator {
		fmt.Fprintf(&text, "Your hand: %s\n", v.Hand.tally().spell())
	}
	switch {
	case v.Phase != "playing":
	case v.ToBeat == nil:
		text.WriteString("There is nothing to beat: the seat on turn leads.")
	default:
		fmt.Fprintf(&text, "To beat: %s (%s), played by %s", v.ToBeat.spell(), v.ToBeat.Combination, viewer.Name(v.ToBeat.Seat))
	}
	return text.String()
}

func writeMove(_ seen, _ []action, a action) string { return a.spell() }

var (
	bidText  = regexp.MustCompile(`^(BID[ :]*)?(\d)$`)
	playVerb = regexp.MustCompile(`^PLAY(?:[ _]CARDS)?`)
	// cardText matches a card, with or without its suit, or what may stand between two.
	cardText = regexp.MustCompile(`^(?:[\s,+"'-]+|[SHCD♠♥♣♦]?(10|BJ|RJ|[2-9TJQKA])[SHCD♠♥♣♦]?)`)
	jokers   = strings.NewReplacer("ROCKET", "BJ RJ", "BLACK JOKER", "BJ", "RED JOKER", "RJ", "\ufe0f", "")
)

// readMove takes the cards of a play from the hand by rank, since suits never matter.
func readMove(v seen, _ []action, text string) (action, error) {
	move := strings.ToUpper(text)
	if move == "PASS" {
		return action{Type: pass}, nil
	}
	if parts := bidText.FindStringSubmatch(move); parts != nil && (parts[1] != "" || v.Landlord == nil) {
		return action{Type: bid, Score: new(int(parts[2][0] - '0'))}, nil
	}
	wanted, ok := readRanks(jokers.Replace(playVerb.ReplaceAllString(move, "")))
	if !ok {
		return action{}, fmt.Errorf(`a move is pass, a bid such as "bid 2", or ranks such as "333 44" or "T J Q K A"; not %.40q`, text)
	}
	var play tally
	for r, held := range v.Hand.tally() {
		if wanted[r] > int(held) {
			return action{}, engine.Reject(engine.CodeCardNotOwned, "the play needs %d of rank %s, and you hold %d", wanted[r], rankNames[r], held)
		}
		play[r] = int8(wanted[r])
	}
	return action{Type: playCards, Cards: v.Hand.pick(play)}, nil
}

// readRanks counts the cards in a text by rank. It reports false if the text has none, or
// has anything else.
func readRanks(text string) (counts [ranks]int, ok bool) {
	for text != "" {
		parts := cardText.FindStringSubmatch(text)
		if parts == nil {
			return counts, false
		}
		text = text[len(parts[0]):]
		if r := slices.Index(rankNames[:], strings.Replace(parts[1], "10", "T", 1)); r >= 0 {
			counts[r]++
			ok = true
		}
	}
	return counts, ok
}

// event has the fields of every announcement.
type event struct {
	Landlord int          `json:"landlord"`
	Bid      int          `json:"bid"`
	Bottom   []cards.Card `json:"bottom"`
}

func narrate(name string, e event, viewer engine.Viewer) string {
	switch name {
	case "redeal":
		return "All passed, so the cards are dealt again"
	case "landlord_chosen":
		return fmt.Sprintf("%s is the landlord at a bid of %d, and takes the bottom cards: %s",
			viewer.Name(e.Landlord), e.Bid, hand(e.Bottom).tally().spell())
	}
	return ""
}
