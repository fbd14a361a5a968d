package viewer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/cli/runfolder"
	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
)

// Source is the matches to show. It is safe for concurrent use.
type Source interface {
	// Tally returns the matches as they are now. The caller must not change it.
	Tally() (*matchreport.Tally, error)
	// Archive returns a match as a hub's log holds it, or [roomlog.ErrNotStored].
	Archive(roomID string) ([]byte, error)
	// PlayerID returns the id under which the tally's bot with that index played.
	PlayerID(bot int) string
}

// Folder is the source for a run folder. It reads the folder anew for each tally, so it
// can follow a run that is going on.
type Folder struct {
	Dir string

	mu      sync.Mutex
	gameID  string
	numbers map[string]int // of the matches in the last tally, by room id
}

// Tally implements [Source].
func (f *Folder) Tally() (*matchreport.Tally, error) {
	tally, err := runfolder.Read(f.Dir)
	if err != nil {
		return nil, fmt.Errorf("reading the run: %w", err)
	}
	numbers := make(map[string]int)
	for _, match := range tally.Matches() {
		numbers[match.RoomID] = match.Number
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.gameID, f.numbers = tally.GameID, numbers
	return tally, nil
}

// Archive implements [Source].
func (f *Folder) Archive(roomID string) ([]byte, error) {
	f.mu.Lock()
	gameID, number := f.gameID, f.numbers[roomID]
	f.mu.Unlock()
	if number == 0 {
		return nil, roomlog.ErrNotStored
	}
	return runfolder.ReadArchive(f.Dir, gameID, number)
}

// PlayerID implements [Source].
func (*Folder) PlayerID(bot int) string { return matchreport.PlayerID(bot) }

// Records is the source for records that belong to no run folder. It holds them in
// memory. Its zero value is empty.
type Records struct {
	terms     matchreport.Terms
	playerIDs []string // by bot
	matches   []matchreport.Match
	archives  map[string][]byte // by room id
	sets      map[string]int    // by seed, which mirrored matches share
}

// Add takes one more record, of the same game as the others. It must not be called once
// the source is in use.
func (r *Records) Add(ctx context.Context, record *room.Record) error {
	if r.archives == nil {
		r.terms = matchreport.Terms{GameID: record.GameID, HasSecrets: record.Secrets}
		r.archives, r.sets = make(map[string][]byte), make(map[string]int)
	}
	if record.GameID != r.terms.GameID {
		return fmt.Errorf("it is a match of %.40q, and the others are of %.40q; view one game at a time", record.GameID, r.terms.GameID)
	}
	if r.archives[record.ID] != nil {
		return nil // a copy
	}
	archive, err := record.Archive()
	if err != nil {
		return err
	}
	r.archives[record.ID] = archive
	hub := newHub(r, new(engine.Registry), slog.New(slog.DiscardHandler))
	defer hub.Close(ctx)
	feed, err := hub.Feed(ctx, record.ID)
	if err != nil {
		return err
	}
	result := feed.State().Result
	if result == nil || !result.Cancelled && !isBySeat(result.Scores, result.WinnerSeats, len(feed.Players())) {
		return errors.New("its result is damaged")
	}
	bots := r.enter(feed.Players())
	if result.Cancelled {
		return nil // it can be replayed, but counts for nothing
	}
	if r.sets[record.Seed] == 0 {
		r.sets[record.Seed] = len(r.sets) + 1
	}
	match := matchreport.Describe(feed, bots, matchreport.PlaysOf(feed))
	match.Number, match.Set = len(r.matches)+1, r.sets[record.Seed]
	r.matches = append(r.matches, match)
	return nil
}

func isBySeat(scores, winnerSeats []int, seats int) bool {
	return seats > 0 && len(scores) == seats && !slices.ContainsFunc(winnerSeats, func(seat int) bool { return seat < 0 || seat >= seats })
}

// enter returns the index of each player, going by name.
func (r *Records) enter(players []room.Seat) (bots []int) {
	for _, player := range players {
		if !slices.Contains(r.terms.Bots, player.Name) {
			r.terms.Bots = append(r.terms.Bots, player.Name)
			r.playerIDs = append(r.playerIDs, player.PlayerID)
		}
		bots = append(bots, slices.Index(r.terms.Bots, player.Name))
	}
	return bots
}

// Tally implements [Source].
func (r *Records) Tally() (*matchreport.Tally, error) {
	tally := matchreport.NewTally(r.terms)
	for _, match := range r.matches {
		tally.Add(match)
	}
	return tally, nil
}

// Archive implements [Source].
func (r *Records) Archive(roomID string) ([]byte, error) {
	if archive, ok := r.archives[roomID]; ok {
		return archive, nil
	}
	return nil, roomlog.ErrNotStored
}

// PlayerID implements [Source].
func (r *Records) PlayerID(bot int) string { return r.playerIDs[bot] }

func newHub(source Source, games *engine.Registry, logger *slog.Logger) *room.Hub {
	return room.NewHub(room.Config{Games: games, Log: readOnlyLog{source}, Logger: logger})
}

// readOnlyLog is a [roomlog.Log] that has only finished rooms.
type readOnlyLog struct{ source Source }

func (readOnlyLog) Append(_ roomlog.Update, done func(error))       { done(roomlog.ErrNotSaved) }
func (readOnlyLog) Finish(_ roomlog.Ending, done func(error))       { done(roomlog.ErrNotSaved) }
func (readOnlyLog) Live(context.Context) (map[string][]byte, error) { return nil, nil }

func (l readOnlyLog) Archive(_ context.Context, roomID string) ([]byte, error) {
	return l.source.Archive(roomID)
}
