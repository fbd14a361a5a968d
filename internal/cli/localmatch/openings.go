package localmatch

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/game/book"
	"github.com/parlor/parlor/internal/game/opening"
	"github.com/parlor/parlor/internal/game/terms"
	"github.com/parlor/parlor/wsproto"
)

// openings gives each match its start. It is safe for concurrent use.
type openings interface {
	// pick returns the opening of a match with that deal, and a label for it.
	pick(f fixture, deal engine.Seed) (book.Opening, string, error)
	// String is the same for two sources that give the same openings.
	String() string
}

// OpeningsDigest is the same for two plans with the same openings, wherever their books
// are kept. It is empty if there are none.
func (p *Plan) OpeningsDigest() string { return p.openings.String() }

func readOpenings(source string, game engine.Game, options wsproto.Options) (openings, error) {
	var playerIDs []string
	for seat := range options.Seats {
		playerIDs = append(playerIDs, matchreport.PlayerID(seat))
	}
	// The game is played as a room will play it, since a series deals from seeds of its own making.
	rules := book.Rules{Game: terms.Game(game, options, opening.Strict), Setup: terms.Setup(options, playerIDs)}
	count, isRandom := strings.CutPrefix(source, "random:")
	switch {
	case source == "":
		return usualStart{}, nil
	case len(options.Opening) > 0:
		return nil, errors.New("it would replace --option opening; give one of the two")
	case !isRandom && source != "random":
		entries, err := rules.Read(source)
		return &shuffledBook{entries: entries}, err
	}
	moves, err := strconv.Atoi(strings.TrimSpace(count))
	if err != nil || moves < 1 || moves > book.MaxMoves {
		return nil, fmt.Errorf("random:N takes from 1 to %d moves, as in random:4, not %q", book.MaxMoves, source)
	}
	// A number of moves that no game survives is refused now, rather than at the first match.
	random := randomMoves{rules, moves}
	_, _, err = random.pick(fixture{}, engine.Seed{})
	return random, err
}

type usualStart struct{}

func (usualStart) String() string { return "" }

func (usualStart) pick(fixture, engine.Seed) (book.Opening, string, error) {
	return book.Opening{}, "", nil
}

type randomMoves struct {
	rules book.Rules
	moves int
}

func (r randomMoves) String() string { return fmt.Sprint("random:", r.moves) }

func (r randomMoves) pick(f fixture, deal engine.Seed) (book.Opening, string, error) {
	start, err := r.rules.Random(r.moves, deal, rand.New(rand.NewChaCha8(f.seedFor(f.openingIndex, "opening"))))
	return start, fmt.Sprint("random ", f.openingIndex+1), err
}

// shuffledBook goes through a book in an order that the run's seed decides. Books are
// often sorted, so their first lines would be a poor sample.
type shuffledBook struct {
	entries []book.Opening

	mu        sync.Mutex
	order     []int
	orderSeed uint64
}

func (b *shuffledBook) String() string {
	digest := sha256.New()
	for _, entry := range b.entries {
		actions, _ := json.Marshal(entry.Actions) // this drops the spaces of a book that is indented
		fmt.Fprintf(digest, "%s %s\n", entry.FEN, actions)
	}
	return fmt.Sprintf("a book of %d openings (%.6x)", len(b.entries), digest.Sum(nil))
}

func (b *shuffledBook) pick(f fixture, _ engine.Seed) (book.Opening, string, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.order == nil || b.orderSeed != f.runSeed {
		b.order, b.orderSeed = rand.New(rand.NewChaCha8(f.seedFor(0, "book"))).Perm(len(b.entries)), f.runSeed
	}
	start := b.entries[b.order[f.openingIndex%len(b.order)]]
	return start, fmt.Sprint("line ", start.Line), nil
}
