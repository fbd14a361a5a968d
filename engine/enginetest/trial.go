package enginetest

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/validate"
)

// style says whether the seats of a trial miss deadlines or resign.
type style int

const (
	punctual style = iota
	withTimeouts
	withForfeit
	allTimeouts
)

// trial is one match under test.
type trial struct {
	game   engine.Game
	config Config
	setup  engine.Setup
	seed   engine.Seed
	random *rand.Rand
	now    time.Time

	match     engine.Match
	steps     int
	inputs    []engine.Input
	disguised bool
}

var epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

func newTrial(game engine.Game, config Config, seats, number int) *trial {
	config.MaxSteps = cmp.Or(config.MaxSteps, 10_000)
	t := &trial{game: game, config: config, now: epoch}
	t.random = rand.New(rand.NewPCG(config.Seed, uint64(seats<<32|number)))
	t.seed = t.newSeed()
	t.setup = engine.Setup{Options: game.Info().Defaults(), TurnTime: 30 * time.Second}
	maps.Copy(t.setup.Options, config.Options)
	t.setup.TextOptions = make(map[string]string)
	for _, option := range game.Info().TextOptions {
		t.setup.TextOptions[option.Name] = option.Default
	}
	maps.Copy(t.setup.TextOptions, config.TextOptions)
	for seat := range seats {
		t.setup.Players = append(t.setup.Players, fmt.Sprint("player-", seat))
	}
	return t
}

func (t *trial) newSeed() (seed engine.Seed) {
	for i := range seed {
		seed[i] = byte(t.random.Uint32())
	}
	return seed
}

func (t *trial) seats() int { return len(t.setup.Players) }

// secretSeats is the number of seats that have a view of their own.
func (t *trial) secretSeats() int {
	if t.game.Info().Secrets {
		return t.seats()
	}
	return 0
}

type started struct {
	engine.Match
	opening engine.Outcome
}

func (t *trial) start() (started, error) {
	match, opening, err := t.game.Start(t.setup, t.seed, epoch)
	return started{match, opening}, err
}

// run plays the match and checks it at every step. It compares it with a twin
// started from the same seed, to check determinism, and with a copy loaded from its
// dump, to check that the dump loses nothing.
func (t *trial) run(style style, pace *pacer) (err error) {
	defer catch(&err)
	first, twin := must(t.start()), must(t.start())
	t.match = first.Match
	requireEqual(ErrNotRepeatable, "the opening", encode(first.opening), encode(twin.opening))
	requireNoError(validate.Events(first.opening.Events, t.seats()))
	t.checkNarration(first.opening)
	forfeitAt, quitter := t.random.IntN(3), -1

	for ; ; t.steps++ {
		t.checkShape()
		dump, seen := must(t.match.Dump()), t.observe(t.match)
		requireEqual(ErrNotRepeatable, "two matches", seen+string(dump), t.observe(twin)+string(must(twin.Dump())))
		examine := pace.reach(t.steps, t.match.Status().Result != nil)
		var loaded engine.Match
		if examine {
			loaded = t.load(dump)
			requireEqual(ErrLossyDump, "the loaded match", seen+string(dump), t.observe(loaded)+string(must(loaded.Dump())))
			t.checkViewsHideSecrets(dump)
			t.checkText(dump)
		}

		if result := t.match.Status().Result; result != nil {
			if quitter >= 0 && slices.Contains(result.Winners, quitter) {
				fail(ErrBroken, "seat %d resigned and won", quitter)
			}
			return nil
		}
		if t.steps == t.config.MaxSteps {
			if style == allTimeouts {
				return ErrEndlessTimeouts
			}
			return ErrEndless
		}
		if examine {
			t.checkLegalActions(dump)
			t.checkRejections(dump, seen)
			t.checkRejectionsHideSecrets(dump)
		}

		input := t.nextInput(style)
		if style == withForfeit && t.steps == forfeitAt {
			quitter = t.random.IntN(t.seats())
			input = engine.Input{Kind: engine.InputForfeit, At: t.now, Seat: quitter, Reason: engine.ReasonResignation}
		}
		if !examine {
			requireEqual(ErrNotRepeatable, "the events", encode(t.play(input)), attempt(twin, input))
			continue
		}
		// Check determinism first. Events that differ from run to run would otherwise
		// be reported as a leak by the checks below.
		afterLoad := attempt(loaded, input)
		requireEqual(ErrNotRepeatable, "the events", afterLoad, attempt(t.load(dump), input))
		t.checkSimultaneousChoice(dump, input)
		t.checkEventsHideSecrets(dump, input)
		outcome := encode(t.playAndNarrate(input))
		requireEqual(ErrNotRepeatable, "the events", outcome, attempt(twin, input))
		requireEqual(ErrLossyDump, "the events after a load", outcome, afterLoad)
		requireEqual(ErrLossyDump, "one step after a load", t.observe(t.match), t.observe(loaded))
	}
}

// recordInputs plays the match without checks, to record its inputs.
func (t *trial) recordInputs() (err error) {
	defer catch(&err)
	for t.match = must(t.start()).Match; t.match.Status().Result == nil; {
		if len(t.inputs) == t.config.MaxSteps {
			return ErrEndless
		}
		t.play(t.nextInput(punctual))
	}
	return nil
}

func (t *trial) play(input engine.Input) engine.Outcome {
	t.inputs = append(t.inputs, input)
	before := t.match.Status()
	outcome := must(t.match.Apply(input))
	requireNoError(validate.Events(outcome.Events, t.seats()))
	requireNoError(validate.Answer(before, input, outcome, t.match.Status()))
	return outcome
}

func (t *trial) nextInput(style style) engine.Input {
	t.now = t.now.Add(time.Second)
	seats := t.match.Status().Turn.Seats
	if len(seats) == 0 || style == allTimeouts || style == withTimeouts && t.random.IntN(8) == 0 {
		return engine.Input{Kind: engine.InputTimeout, At: t.now, Late: seats}
	}
	seat := seats[t.random.IntN(len(seats))]
	prompt := engine.Prompt{
		Seat:     seat,
		View:     must(t.match.View(engine.Spectator)),
		SeatView: must(t.match.View(seat)),
		Legal:    must(t.match.Legal(seat)),
	}
	if t.config.Choose != nil {
		return t.action(seat, must(t.config.Choose(prompt, t.random)))
	}
	if len(t.legal(seat)) == 0 {
		fail(ErrBroken, "seat %d is on turn and has no legal action", seat)
	}
	return t.action(seat, must(engine.Random(prompt, t.random)))
}

func (t *trial) action(seat int, action json.RawMessage) engine.Input {
	return engine.Input{Kind: engine.InputAction, At: t.now, Seat: seat, Action: action}
}

func (t *trial) legal(seat int) (actions []json.RawMessage) {
	if err := json.Unmarshal(must(t.match.Legal(seat)), &actions); err != nil {
		fail(ErrBroken, "legal actions: %v", err)
	}
	return actions
}

func (t *trial) load(dump []byte) engine.Match {
	match, err := t.game.Load(dump)
	if err != nil {
		fail(ErrLossyDump, "the match does not load: %v", err)
	}
	return match
}

// attempt returns the outcome of an input, or its rejection, as text.
func attempt(match engine.Match, input engine.Input) string {
	outcome, err := match.Apply(input)
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
		return encode(rejection)
	}
	return encode(must(outcome, err))
}

// observe returns all that the match shows to anybody.
func (t *trial) observe(match engine.Match) string {
	seen := seenBy(match, engine.Spectator)
	for seat := range t.seats() {
		seen += string(must(match.View(seat))) + string(must(match.Legal(seat)))
	}
	return seen
}

// seenBy returns all that the match shows to one viewer.
func seenBy(match engine.Match, viewer int) string {
	seen := encode(match.Status()) + string(must(match.View(engine.Spectator)))
	if viewer != engine.Spectator {
		seen += string(must(match.View(viewer))) + string(must(match.Legal(viewer)))
	}
	return seen
}

// checkShape applies the checks that the server makes on a plugin's answers.
func (t *trial) checkShape() {
	status := t.match.Status()
	requireNoError(validate.Status(status, t.seats()))
	for viewer := engine.Spectator; viewer < t.secretSeats(); viewer++ {
		requireNoError(validate.Object("a view", must(t.match.View(viewer))))
	}
	for _, seat := range status.Turn.Seats {
		requireNoError(validate.Actions(must(t.match.Legal(seat))))
	}
}
