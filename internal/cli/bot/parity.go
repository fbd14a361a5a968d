package bot

import (
	"context"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const (
	// The bot plays at random until it has met an opponent in gamesToPredict games, and
	// tests for a bias only from gamesToTest.
	gamesToPredict = 5
	gamesToTest    = 10
	// significant is χ² for p = 0.05 with one degree of freedom.
	significant = 3.841
	// An opponent alternates if it switched more often than this in its recent games.
	alternating = 0.8
	recentGames = 10
)

var parities = []string{"even", "odd"}

// parityBot plays even or odd by history: it predicts each opponent's choice from
// their earlier games, and makes the same one, which cannot lose.
type parityBot struct {
	mu        sync.Mutex
	opponents map[string]*habits // by player id
}

// habits is what is known of one opponent. A choice is an index into parities.
type habits struct {
	counts [2]int
	recent []int
	// outcome is that of the last game. after counts, for each outcome, the choices that
	// the opponent made in the game that followed it.
	outcome outcome
	after   [3][2]int
}

type outcome int

const (
	drawn outcome = iota
	wonByOpponent
	lostByOpponent
)

func (h *habits) learn(choice int, result outcome) {
	if len(h.recent) > 0 {
		h.after[h.outcome][choice]++
	}
	h.counts[choice]++
	h.recent = append(h.recent[max(0, len(h.recent)+1-recentGames):], choice)
	h.outcome = result
}

// predict tries a lasting bias, then alternation, then what the opponent tends to
// do after an outcome like the last one.
func (h *habits) predict(random *rand.Rand) int {
	games, gap := h.counts[0]+h.counts[1], h.counts[0]-h.counts[1]
	switches := len(slices.Compact(slices.Clone(h.recent))) - 1
	switch {
	case games < gamesToPredict:
		return random.IntN(2)
	case games >= gamesToTest && float64(gap*gap)/float64(games) > significant:
		return commoner(h.counts)
	case float64(switches)/float64(len(h.recent)-1) > alternating:
		return 1 - h.recent[len(h.recent)-1]
	default:
		return commoner(h.after[h.outcome])
	}
}

func commoner(counts [2]int) int {
	if counts[1] > counts[0] {
		return 1
	}
	return 0
}

func (b *parityBot) sit(seat int, random *rand.Rand) player {
	return &parityPlayer{bot: b, seat: seat, random: random, opponent: new(habits)}
}

func (*parityBot) close() {}

type parityPlayer struct {
	inProcess
	bot      *parityBot
	seat     int
	random   *rand.Rand
	opponent *habits // guarded by the bot's lock
}

// parityView is the part of the game's view that tells how it ended.
type parityView struct {
	Choices [2]string       `json:"choices"`
	Parity  string          `json:"numberParity"`
	Series  json.RawMessage `json:"series"`
}

func (p *parityPlayer) observe(event wsproto.Event) {
	p.bot.mu.Lock()
	defer p.bot.mu.Unlock()
	switch event.Type {
	case wsproto.TypeMatchStarted:
		for _, player := range payloadOf[wsproto.MatchStarted](event).Players {
			if player.Seat != p.seat {
				if p.bot.opponents[player.ID] == nil {
					p.bot.opponents[player.ID] = p.opponent
				}
				p.opponent = p.bot.opponents[player.ID]
			}
		}
	case wsproto.TypeGameEvent: // a game of a series may have finished
		game := payloadOf[struct {
			Seats      [2]int     `json:"seats"`
			FinalState parityView `json:"finalState"`
		}](event)
		p.learn(game.FinalState, game.Seats[p.seat])
	case wsproto.TypeMatchResult:
		if view := payloadOf[struct{ State parityView }](event).State; view.Series == nil {
			p.learn(view, p.seat)
		}
	}
}

// learn ignores a game in which no number was drawn.
func (p *parityPlayer) learn(view parityView, seat int) {
	own, theirs := view.Choices[seat], view.Choices[1-seat]
	choice := slices.Index(parities, theirs)
	switch {
	case view.Parity == "" || choice < 0:
	case theirs == own:
		p.opponent.learn(choice, drawn)
	case theirs == view.Parity:
		p.opponent.learn(choice, wonByOpponent)
	default:
		p.opponent.learn(choice, lostByOpponent)
	}
}

func (p *parityPlayer) choose(context.Context, client.Turn) (Move, error) {
	p.bot.mu.Lock()
	defer p.bot.mu.Unlock()
	action, err := json.Marshal(map[string]string{"choice": parities[p.opponent.predict(p.random)]})
	return Move{Action: action}, err
}
