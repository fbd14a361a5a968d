// Package search plays any game by Monte Carlo tree search, knowing only its rules.
//
// A search is given the whole state of a match, but never plays from it. Each playout
// begins from a guess, in which the random source has been replaced and the game's
// Disguise has replaced what the seat cannot see. Every seat in a playout chooses by
// statistics that are kept for what that seat sees, so none acts on another's secrets.
package search

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
)

const (
	// maxCalls and maxPlayouts bound the work of a search. They are counts, so that a seeded
	// search repeats on any machine.
	maxCalls    = 6000
	maxPlayouts = 600
	// maxPlayoutInputs ends a playout, as a draw, in a game that goes on and on.
	maxPlayoutInputs = 300
)

// Position is a match in which a seat is to choose.
type Position struct {
	// Game must not be a series: search the game that is being played.
	Game  engine.Game
	Setup engine.Setup
	// Dump is from [engine.Match.Dump].
	Dump []byte
	Seat int
	// Now is the time that the inputs of playouts begin at.
	Now time.Time
}

// Search is the choice of one action. Call [Search.Step] until [Search.Done], or until
// time runs out, and then [Search.Best]. It is not safe for concurrent use.
type Search struct {
	guesser *guesser
	seat    int
	now     time.Time
	random  *rand.Rand

	actions []json.RawMessage // the seat's legal ones
	root    *node
	tree    *tree
	scores  scoreRange
	calls   int
	current *playout // nil between playouts
}

// New prepares a search. It fails with [ErrCannotHide] for a game that it could not search
// without seeing more than the seat does. Finding that out takes several calls into the game,
// between which it gives up if ctx has ended.
func New(ctx context.Context, position Position, random *rand.Rand) (*Search, error) {
	guesser, err := newGuesser(ctx, position)
	if err != nil {
		return nil, err
	}
	s := &Search{guesser: guesser, seat: position.Seat, now: position.Now, random: random, tree: newTree(random)}
	match, err := guesser.guess(random)
	if err != nil {
		return nil, err
	}
	s.actions, err = legalActions(match, s.seat)
	if err != nil {
		return nil, err
	}
	if len(s.actions) == 0 {
		return nil, errors.New("there is no legal action to choose from")
	}
	s.root = newNode(len(s.actions))
	return s, nil
}

// Done reports whether the search has used up its work, or more could not change its choice.
func (s *Search) Done() bool {
	if len(s.actions) == 1 || s.calls >= maxCalls || s.root.visits >= maxPlayouts {
		return true
	}
	// Playouts are assumed to go on costing what they have so far.
	playoutsLeft := min(maxPlayouts-s.root.visits, (maxCalls-s.calls)*s.root.visits/max(1, s.calls))
	return s.root.lead() > playoutsLeft
}

// Best returns the best action so far. It is always one of the legal actions.
func (s *Search) Best() json.RawMessage { return s.actions[s.root.mostVisited()] }

// Playouts is how many guesses have been played to their end. Until the first,
// [Search.Best] is arbitrary.
func (s *Search) Playouts() int { return s.root.visits }

// Step does the next small piece of work: it makes a guess, or gives it one input. So a
// caller can stop, or let others run, every few calls into the game. After an error
// [Search.Best] still holds, but the search must not go on.
func (s *Search) Step() error {
	if s.current == nil {
		match, err := s.guesser.guess(s.random)
		if err != nil {
			return err
		}
		s.current = &playout{Search: s, match: match, now: s.now, inTree: true}
		s.calls += callsPerGuess
		return nil
	}
	p := s.current
	if err := p.advance(); err != nil {
		return fmt.Errorf("playing a guess out: %w", err)
	}
	p.inputs++
	s.calls++
	result := p.match.Status().Result
	if result != nil || p.inputs == maxPlayoutInputs {
		s.tree.learn(p.choices, s.scores.rewards(result, len(s.guesser.setup.Players), p.inputs))
		s.current = nil
	}
	return nil
}

// playout is one guess being played to its end.
type playout struct {
	*Search
	match  engine.Match
	now    time.Time
	inputs int
	// inTree holds until the playout has added its one node to the tree.
	inTree  bool
	choices []choice
}

// advance gives the match its next input. In a simultaneous turn the seats act one after
// another, as they do in a room.
func (p *playout) advance() error {
	turn := p.match.Status().Turn
	if p.inputs == 0 {
		return p.play(p.tree.choose(p.root, p.seat, p.actions), p.actions)
	}
	for _, seat := range turn.Seats {
		actions, err := legalActions(p.match, seat)
		if err != nil {
			return err
		}
		if len(actions) == 0 {
			continue
		}
		chosen, err := p.choose(seat, actions)
		if err != nil {
			return err
		}
		return p.play(chosen, actions)
	}
	// The game is paused, or waits for actions that it does not list, such as free text.
	p.now = p.now.Add(turn.Time)
	_, err := p.match.Apply(engine.Input{Kind: engine.InputTimeout, At: p.now, Late: slices.Clone(turn.Seats)})
	return err
}

func (p *playout) choose(seat int, actions []json.RawMessage) (choice, error) {
	if !p.inTree || len(actions) == 1 {
		return p.tree.chooseByHabit(seat, actions), nil
	}
	public, err := p.match.View(engine.Spectator)
	if err != nil {
		return choice{}, err
	}
	own, err := p.match.View(seat)
	if err != nil {
		return choice{}, err
	}
	n := p.tree.nodeFor(situation{seat, p.inputs, len(actions), p.tree.hash(public), p.tree.hash(own)})
	p.inTree = n.visits > 0
	return p.tree.choose(n, seat, actions), nil
}

func (p *playout) play(c choice, actions []json.RawMessage) error {
	p.choices = append(p.choices, c)
	_, err := p.match.Apply(engine.Input{Kind: engine.InputAction, At: p.now, Seat: c.seat, Action: actions[c.index]})
	return err
}

func legalActions(match engine.Match, seat int) (actions []json.RawMessage, err error) {
	legal, err := match.Legal(seat)
	if err != nil {
		return nil, err
	}
	err = json.Unmarshal(legal, &actions)
	return actions, err
}
