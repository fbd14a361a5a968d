package holdem

import (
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

// seen is the public view together with a seat's own.
type seen struct {
	view
	seatView
}

// spell writes cards as poker players do, such as "Ah Td".
func spell(list []cards.Card) string {
	names := make([]string, len(list))
	for i, card := range list {
		names[i] = strings.Replace(string(card[1:]), "10", "T", 1) + strings.ToLower(string(card[:1]))
	}
	return strings.Join(names, " ")
}

func words(name string) string { return strings.ReplaceAll(name, "_", " ") }

func describe(v seen, viewer engine.Viewer) string {
	var text strings.Builder
	fmt.Fprintf(&text, "Hand %d of %d, %s. Blinds %d/%d.\n", v.HandNumber, v.Hands, v.Phase, v.SmallBlind, v.BigBlind)
	if len(v.Hand) > 0 {
		fmt.Fprintf(&text, "Your cards: %s\n", spell(v.Hand))
	}
	if len(v.Community) > 0 {
		fmt.Fprintf(&text, "Board: %s\n", spell(v.Community))
	}
	fmt.Fprintf(&text, "Pot: %d, with this street's bets\n", v.Pot)
	for seat, stack := range v.Stacks {
		fmt.Fprintf(&text, "%s: %s, stack %d, bet %d on this street%s\n",
			viewer.Name(seat), words(v.Statuses[seat]), stack, v.Bets[seat], v.describe(seat))
	}
	for seat, chips := range v.Winnings {
		fmt.Fprintf(&text, "%s: %+d chips over the finished hands\n", viewer.Name(seat), chips)
	}
	if v.ToCall > 0 {
		fmt.Fprintf(&text, "It costs you %d to call.\n", v.ToCall)
	}
	if v.Range != nil {
		verb := "raise to"
		if v.CurrentBet == 0 {
			verb = bet
		}
		fmt.Fprintf(&text, "You may %s any total for this street from %d to %d, which is all in.\n", verb, v.Range.Min, v.Range.Max)
	}
	return text.String()
}

func (p positions) describe(seat int) (text string) {
	if seat == p.Button {
		text += ", button"
	}
	if seat == p.SmallBlindSeat {
		text += ", small blind"
	}
	if seat == p.BigBlindSeat {
		text += ", big blind"
	}
	return text
}

func writeMove(_ struct{}, _ []action, a action) string {
	takesAmount := a.Type == bet || a.Type == raise // many bots send one with every action
	if !takesAmount || a.Amount == nil {
		return a.Type
	}
	return a.Type + " " + strconv.Itoa(*a.Amount)
}

var (
	passiveText = regexp.MustCompile(`^(?:i )?(fold|check|call)s?(?: (?:the )?\$?[\d,]+(?: chips)?)?$`)
	raiseText   = regexp.MustCompile(`^(?:i )?(bet|raise|re-?raise)s?(?: to)?[ :(]*\$?(\d{1,3}(?:,\d{3}){1,2}|\d{1,9})\)?(?: chips)?$`)
	allInText   = regexp.MustCompile(`^(?:i )?(?:(?:go |raise |bet )?all[ _-]?in|shove|jam)$`)
)

func readMove(_ struct{}, legal []action, text string) (action, error) {
	move := strings.ToLower(strings.Join(strings.Fields(text), " "))
	if parts := passiveText.FindStringSubmatch(move); parts != nil {
		return action{Type: parts[1]}, nil
	}
	// The last legal action puts in the most chips.
	if allInText.MatchString(move) && len(legal) > 0 {
		return legal[len(legal)-1], nil
	}
	parts := raiseText.FindStringSubmatch(move)
	if parts == nil {
		return action{}, fmt.Errorf(`a move is fold, check, call, "bet 40", "raise 60" or "all in", `+
			`where the number is your total for the street; not %.40q`, text)
	}
	amount, err := strconv.Atoi(strings.ReplaceAll(parts[2], ",", ""))
	// Players say bet and raise loosely, and only one of the two is ever possible.
	if slices.ContainsFunc(legal, func(a action) bool { return a.Type == bet }) {
		return action{Type: bet, Amount: &amount}, err
	}
	return action{Type: raise, Amount: &amount}, err
}

// event has the fields of every announcement.
type event struct {
	outcome
	dealt
	Button         int    `json:"button"`
	SmallBlindSeat int    `json:"smallBlindSeat"`
	BigBlindSeat   int    `json:"bigBlindSeat"`
	Street         string `json:"street"`
}

func narrate(name string, e event, viewer engine.Viewer) string {
	switch name {
	case "hand_started":
		line := fmt.Sprintf("Hand %d: %s has the button, %s posts the small blind and %s the big blind",
			e.HandNumber, viewer.Name(e.Button), viewer.Name(e.SmallBlindSeat), viewer.Name(e.BigBlindSeat))
		if len(e.Hand) > 0 {
			line += ". You are dealt " + spell(e.Hand)
		}
		return line
	case "street_dealt":
		return fmt.Sprintf("The %s: %s", e.Street, spell(e.Community))
	case "hand_result":
		return e.describe(viewer)
	}
	return ""
}

func (o outcome) describe(viewer engine.Viewer) string {
	var parts []string
	for _, shown := range o.Shown {
		parts = append(parts, fmt.Sprintf("%s shows %s (%s)", viewer.Name(shown.Seat), spell(shown.Cards), words(shown.Category)))
	}
	for _, pot := range o.Pots {
		for _, won := range pot.Winners {
			parts = append(parts, fmt.Sprintf("%s takes %d", viewer.Name(won.Seat), won.Amount))
		}
	}
	var net []string
	for seat, gain := range o.Net {
		net = append(net, fmt.Sprintf("%s %+d", viewer.Name(seat), gain))
	}
	return fmt.Sprintf("Hand %d ends: %s. Net: %s", o.HandNumber, strings.Join(parts, "; "), strings.Join(net, ", "))
}
