package audit

import (
	"regexp"
	"strings"
)

// checkSecrets looks for leaks in the log. Since each client saw what the log has
// for its seat, that covers the clients too.
func checkSecrets(log *Log, report report) {
	for seat := Spectator; seat < len(log.Seats); seat++ {
		for _, e := range log.seenBy(seat) {
			if !belongsTo(seat, e.Private) || e.Private.Get("action").Exists() && e.seat() != seat {
				report(Leaked, "event %d gives seat %d %s", e.Sequence, seat, e.Private)
			}
		}
	}
	switch log.game() {
	case "doudizhu", "texas_holdem", "xianqi":
		checkCards(log, report)
	case "rps", "even_odd":
		checkChoices(log, report)
	}
}

var cardName = regexp.MustCompile(`^([SHCD](10|[2-9JQKA])|[BR]J|[BR]_[A-Z]+)$`)

// cards is a set of names.
type cards map[string]bool

func cardsIn[Text ~string](text Text) cards { return cards{}.add(string(text)) }

func (c cards) add(text string) cards {
	for word := range strings.SplitSeq(text, `"`) {
		if word != "" && 'B' <= word[0] && word[0] <= 'S' && cardName.MatchString(word) {
			c[word] = true
		}
	}
	return c
}

// table follows which cards the rules have turned face up.
type table struct {
	faceUp cards
	// lastHand is what lay open in the hand of hold'em before, which views repeat.
	lastHand cards
	folded   map[int64]bool
}

func (t *table) follow(e Event) {
	switch action := e.Payload.Get("action"); e.name() {
	case "match_started", "hand_started":
		*t = table{cards{}, t.faceUp, map[int64]bool{}}
	case "landlord_chosen":
		t.faceUp.add(e.Payload.Get("bottom").Raw)
	case "street_dealt":
		t.faceUp.add(e.Payload.Get("community").Raw)
	case "hand_result":
		for _, shown := range e.Payload.Get("shown").Array() {
			if !t.folded[shown.Get("seat").Int()] {
				t.faceUp.add(shown.Raw)
			}
		}
	case "action_applied":
		switch action.Get("type").Str {
		case "play_cards", "PLAY":
			t.faceUp.add(action.Raw)
		case "fold":
			t.folded[int64(e.seat())] = true
		}
	}
}

// checkCards wants every card that a viewer reads to be face up or their own.
func checkCards(log *Log, report report) {
	var t table
	hands := make([]cards, len(log.Seats))
	for i, e := range log.Public {
		t.follow(e)
		if e.name() == "hand_started" {
			clear(hands) // a seat that is out gets no new one
		}
		for card := range cardsIn(e.Payload) {
			if !t.faceUp[card] && !t.lastHand[card] {
				report(Leaked, "event %d shows everybody %s", e.Sequence, card)
			}
		}
		for seat, events := range log.Seats {
			private := events[i].Private
			if hand := private.Get("[hand,state.hand,state.covered]"); len(hand.Array()) > 0 {
				hands[seat] = cardsIn(hand.Raw)
			}
			for card := range cardsIn(private.Without("action").Without("message")) {
				if !t.faceUp[card] && !hands[seat][card] {
					report(Leaked, "event %d shows seat %d %s", e.Sequence, seat, card)
				}
			}
		}
		if log.game() != "xianqi" { // which has several of each piece
			checkHandsApart(e, hands, report)
		}
	}
}

func checkHandsApart(e Event, hands []cards, report report) {
	for seat, hand := range hands {
		for other := range seat {
			for card := range hand {
				if hands[other][card] {
					report(Leaked, "at event %d seats %d and %d both see %s in their hand", e.Sequence, other, seat, card)
				}
			}
		}
	}
}

var choiceName = regexp.MustCompile(`"(ROCK|PAPER|SCISSORS|even|odd)"`)

// checkChoices wants no choice shown before its round is over, except to its maker.
func checkChoices(log *Log, report report) {
	resolved, chosen := 0, make(map[int]bool)
	for i, e := range log.Public {
		if strings.Contains(string(e.Payload), `"prediction"`) {
			report(Leaked, "event %d shows everybody a prediction", e.Sequence)
		}
		switch e.name() {
		case "match_result":
			continue
		case "round_result":
			resolved++
			clear(chosen)
			continue
		case "action_applied":
			chosen[e.seat()] = true
		}
		view := JSON(e.Payload.Get("state").Raw)
		if choiceName.MatchString(string(e.Payload.Without("state")+view.Without("rounds"))) || len(view.Get("rounds").Array()) > resolved {
			report(Leaked, "event %d shows everybody a pending choice", e.Sequence)
		}
		for seat, events := range log.Seats {
			if own := JSON(events[i].Private.Get("state").Raw); !chosen[seat] && choiceName.MatchString(string(own.Without("predictions"))) {
				report(Leaked, "event %d shows seat %d a choice before it has made one", e.Sequence, seat)
			}
		}
	}
}
