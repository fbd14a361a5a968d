package sim

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/opening"
	"github.com/parlor/parlor/internal/game/terms"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// maxPauses is how many pauses may follow each other before the game counts as stuck.
const maxPauses = 10_000

// epoch is when every game starts, so that a seed repeats even the times in a view.
var epoch = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// rules is a game with its options: all that an env and its clones have in common.
type rules struct {
	game    engine.Game
	options wsproto.Options
	setup   engine.Setup
}

// rulesFor reads a start request. Any opening must be playable under the seed.
func (s *Simulator) rulesFor(r *request, seed engine.Seed) (*rules, error) {
	game, err := s.hub.Game(r.GameID)
	if err != nil {
		return nil, err
	}
	options, err := s.hub.Options(room.Spec{GameID: r.GameID, Options: r.Options, Players: make([]room.Seat, len(r.Players)), Seed: &seed})
	if err != nil {
		return nil, err
	}
	players := r.Players
	if len(players) == 0 {
		for seat := range options.Seats {
			players = append(players, fmt.Sprint("seat-", seat))
		}
	}
	if len(players) != options.Seats {
		return nil, wsproto.Errorf(wsproto.CodePlayersInvalid, "%d players do not fit %d seats", len(players), options.Seats)
	}
	return &rules{terms.Game(game, options, opening.Wrap), options, terms.Setup(options, players)}, nil
}

func (r *rules) seats() int { return r.options.Seats }

// seedOf stretches a number to a seed. With no number, the seed is random.
func seedOf(number json.Number) engine.Seed {
	return sha256.Sum256([]byte(cmp.Or(number.String(), rand.Text())))
}

// env is one game in progress. It never rests in a pause: either a seat is on turn,
// or the game is over.
type env struct {
	*rules
	match engine.Match
	// now moves on only by the length of pauses.
	now time.Time
	// playoutSeed decides the moves of the next playout that has no seed of its own.
	playoutSeed engine.Seed
	// ahead counts the moves that the game has made and that follow has yet to see in
	// a room's events.
	ahead int
	// broken reports that the env can no longer be trusted, and must be dropped.
	broken bool
}

func (r *rules) start(seed engine.Seed) (*env, error) {
	match, outcome, err := r.game.Start(r.setup, seed, epoch)
	if err != nil {
		return nil, err
	}
	e := &env{rules: r, match: match, now: epoch, playoutSeed: sha256.Sum256(seed[:])}
	e.countMoves(outcome)
	return e, e.skipPauses()
}

func (e *env) clone() (*env, error) {
	dump, err := e.match.Dump()
	if err != nil {
		return nil, err
	}
	twin := *e
	twin.match, err = e.game.Load(dump)
	return &twin, err
}

func (e *env) isOver() bool { return e.match.Status().Result != nil }

func (e *env) onTurn() []int { return e.match.Status().Turn.Seats }

func (e *env) isOnTurn(seat int) bool { return slices.Contains(e.onTurn(), seat) }

func (e *env) play(seat int, action json.RawMessage) error {
	return e.advance(engine.Input{Kind: engine.InputAction, Seat: seat, Action: action})
}

// advance applies an input, and ends any pauses that follow it. After a
// [*engine.Rejection] the env is as it was, and after any other error it is broken.
func (e *env) advance(input engine.Input) error {
	err := e.apply(input)
	if _, rejected := errors.AsType[*engine.Rejection](err); rejected {
		return err
	}
	if err == nil {
		err = e.skipPauses()
	}
	e.broken = err != nil
	return err
}

func (e *env) apply(input engine.Input) error {
	input.At = e.now
	outcome, err := e.match.Apply(input)
	e.countMoves(outcome)
	return err
}

func (e *env) countMoves(outcome engine.Outcome) {
	for _, event := range outcome.Events {
		if event.Move != nil {
			e.ahead++
		}
	}
}

func (e *env) skipPauses() error {
	for range maxPauses {
		if e.isOver() || len(e.onTurn()) > 0 {
			return nil
		}
		e.now = e.now.Add(e.match.Status().Turn.Time)
		if err := e.apply(engine.Input{Kind: engine.InputTimeout}); err != nil {
			return err
		}
	}
	return fmt.Errorf("it paused %d times in a row", maxPauses)
}

// position is the answer to a request that makes or changes an env.
type position struct {
	Seats []int  `json:"seats"`
	Phase string `json:"phase,omitempty"`
	// LegalActions has a list for each of Seats, if it was asked for.
	LegalActions []json.RawMessage `json:"legalActions,omitzero"`
	Result       *result           `json:"result"`
}

// result names its fields as match_result does.
type result struct {
	Reason         string `json:"reason"`
	WinnerSeats    []int  `json:"winnerSeats"`
	Scores         []int  `json:"scores"`
	ForfeitedSeats []int  `json:"forfeitedSeats,omitempty"`
	Extra          any    `json:"extra,omitempty"`
}

func (e *env) position(withLegal bool) (*position, error) {
	status := e.match.Status()
	// The seats are copied because a batch is encoded only after its later steps.
	p := &position{Seats: append([]int{}, status.Turn.Seats...), Phase: status.Turn.Phase}
	if r := status.Result; r != nil {
		p.Result = &result{r.Reason, append([]int{}, r.Winners...), r.Scores, r.Forfeited, r.Extra}
	}
	if !withLegal {
		return p, nil
	}
	p.LegalActions = make([]json.RawMessage, len(p.Seats))
	for i, seat := range p.Seats {
		actions, err := e.match.Legal(seat)
		if err != nil {
			return nil, err
		}
		p.LegalActions[i] = actions
	}
	return p, nil
}
