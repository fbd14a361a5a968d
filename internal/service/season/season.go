// Package season divides a server's results into seasons, which the operator starts.
//
// A match belongs to the season that is current when its result is stored. Ratings carry
// over, since a new season makes no bot stronger or weaker. What begins again is the
// record: a season ranks only those who played in it.
package season

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

const maxNameRunes = 40

// Season lasts from its start until that of the next. The zero value stands for all time.
type Season struct {
	// Number rises from one season to the next.
	Number int64 `json:"-"`
	// ID is the name that the operator gave it.
	ID        string       `json:"seasonId"`
	StartedAt wsproto.Time `json:"startedAt"`
	// EndedAt is zero for the current season.
	EndedAt wsproto.Time `json:"endedAt"`
}

// IsZero reports whether s stands for all time.
func (s Season) IsZero() bool { return s.Number == 0 }

// ErrExists is from a [Store].
var ErrExists = errors.New("a season has that name")

// Store keeps seasons.
type Store interface {
	// StartSeason ends the current season, if there is one. It may return [ErrExists].
	StartSeason(id string, now time.Time) (Season, error)
	// Seasons lists them all, the newest first.
	Seasons(ctx context.Context) ([]Season, error)
	// SeasonOfRoom returns the id of a finished room's season, and for any other room that
	// of the current season. It is empty if there is none.
	SeasonOfRoom(ctx context.Context, roomID string) (string, error)
	// SeasonStandings is like [history.Store.Standings], for those who finished a rated match
	// in a season. It gives their record in the season, and their rating at its end.
	SeasonStandings(ctx context.Context, season Season, query history.Query) ([]history.Standing, bool, error)
}

// Service starts and finds seasons. It is safe for concurrent use.
type Service struct {
	store   Store
	allTime history.Store
}

// NewService returns a service that keeps nothing in memory, so all nodes of a cluster agree.
func NewService(store Store, allTime history.Store) *Service { return &Service{store, allTime} }

// Start begins a season now, and ends the current one.
func (s *Service) Start(name string) (Season, error) {
	id := idOf(name)
	if length := utf8.RuneCountInString(id); length == 0 || length > maxNameRunes {
		return Season{}, badName("a season's name must have 1 to %d characters, not %d", maxNameRunes, length)
	}
	for _, r := range id {
		if !unicode.IsPrint(r) || r == utf8.RuneError {
			return Season{}, badName("a season's name may hold only visible characters and spaces, not %+q", r)
		}
	}
	season, err := s.store.StartSeason(id, time.Now())
	if errors.Is(err, ErrExists) {
		return Season{}, wsproto.Errorf(wsproto.CodeNameTaken, "there is already a season %q", id).With("field", "name")
	}
	return season, err
}

// idOf makes the spellings of a name that look alike equal.
func idOf(name string) string { return strings.Join(strings.Fields(norm.NFC.String(name)), " ") }

func badName(format string, args ...any) error {
	return wsproto.Errorf(wsproto.CodeNameInvalid, format, args...).With("field", "name")
}

// List returns every season, the newest first.
func (s *Service) List(ctx context.Context) ([]Season, error) { return s.store.Seasons(ctx) }

// Find returns the season with an id, or NOT_FOUND. With an empty id it returns the current
// season, which is the zero value until the first one starts.
func (s *Service) Find(ctx context.Context, id string) (Season, error) {
	seasons, err := s.store.Seasons(ctx)
	if err != nil {
		return Season{}, err
	}
	found := slices.IndexFunc(seasons, func(season Season) bool { return id == "" || season.ID == idOf(id) })
	switch {
	case found >= 0:
		return seasons[found], nil
	case id == "":
		return Season{}, nil
	default:
		return Season{}, wsproto.Errorf(wsproto.CodeNotFound, "there is no season %.64q; GET /api/seasons lists them", id).With("field", "seasonId")
	}
}

// OfRoom returns the id of a finished room's season, and for a live room that of the
// current season. It is empty if there is none.
func (s *Service) OfRoom(ctx context.Context, roomID string) (string, error) {
	return s.store.SeasonOfRoom(ctx, roomID)
}

// Standings returns a page of a season's rankings, and reports whether more follow.
func (s *Service) Standings(ctx context.Context, season Season, query history.Query) ([]history.Standing, bool, error) {
	if season.IsZero() {
		return s.allTime.Standings(ctx, query)
	}
	return s.store.SeasonStandings(ctx, season, query)
}
