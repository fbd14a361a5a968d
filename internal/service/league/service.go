package league

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/parlor/parlor/internal/lib/randomid"
	"github.com/parlor/parlor/internal/lib/worker"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// MaxPlayers is the most that any league takes.
	MaxPlayers = 200
	// maxMatches keeps a league small enough to be read whole.
	maxMatches   = 20_000
	maxCycles    = 100
	maxNameRunes = 100
	idLength     = 12
)

// Service makes, runs and reports leagues. It is safe for concurrent use.
type Service struct {
	store     Store
	hub       *room.Hub
	logger    *slog.Logger
	perHour   int
	creations *ratelimit.Window
	// loop is woken when a league may have started.
	loop worker.Loop
}

// NewService returns a service under which a player who is subject to limits may
// create so many leagues an hour. No match is played until [Service.Run].
func NewService(store Store, hub *room.Hub, logger *slog.Logger, perHour int) *Service {
	return &Service{
		store: store, hub: hub, logger: logger, loop: worker.NewLoop(),
		perHour: perHour, creations: ratelimit.NewWindow(perHour, time.Hour),
	}
}

// Viewer is who asks: a player, the admin, or if zero, anybody.
type Viewer struct {
	PlayerID string
	Admin    bool
}

func (v Viewer) organises(league League) bool {
	return v.Admin || v.PlayerID != "" && v.PlayerID == league.CreatedBy
}

// Spec asks for a league. All but the game have defaults.
type Spec struct {
	GameID     string          `json:"gameId"`
	Name       string          `json:"name,omitempty"`
	Options    json.RawMessage `json:"options,omitempty"`
	Cycles     *int            `json:"cycles,omitempty"`
	MaxPlayers *int            `json:"maxPlayers,omitempty"`

	CreatedBy string `json:"-"`
	// Preset, if set, names a server setting. While a league with that preset is not
	// over, Create returns it instead of opening another.
	Preset string `json:"-"`
	// Limited applies the limits that protect a public server.
	Limited bool `json:"-"`
}

// Create opens a league.
func (s *Service) Create(spec Spec) (League, error) {
	league, err := s.plan(spec)
	if err != nil {
		return League{}, err
	}
	if spec.Limited {
		if wait := s.creations.Take(spec.CreatedBy); wait > 0 {
			return League{}, ratelimit.Refusal(wait, wsproto.CodeRateLimited, "one player may create %d leagues an hour", s.perHour)
		}
	}
	league, err = s.store.CreateLeague(league)
	if err != nil {
		return League{}, fmt.Errorf("creating a league: %w", err)
	}
	return league, nil
}

func (s *Service) plan(spec Spec) (League, error) {
	game, err := s.hub.Game(spec.GameID)
	if err != nil {
		return League{}, err
	}
	info := game.Info()
	if info.MinSeats > 2 || info.MaxSeats < 2 {
		return League{}, wsproto.Errorf(wsproto.CodePlayersInvalid, "a league needs a game for two seats, which %s is not", info.ID)
	}
	league := League{
		ID: randomid.New()[:idLength], Name: cmp.Or(strings.TrimSpace(spec.Name), info.Name+" league"), GameID: info.ID,
		Status: Open, Cycles: *cmp.Or(spec.Cycles, new(1)),
		CreatedBy: spec.CreatedBy, CreatedAt: wsproto.TimeOf(time.Now()), Preset: spec.Preset,
	}
	if utf8.RuneCountInString(league.Name) > maxNameRunes || strings.ContainsFunc(league.Name, unicode.IsControl) {
		return League{}, wsproto.Errorf(wsproto.CodeNameInvalid, "name must be one line of at most %d characters", maxNameRunes)
	}
	if err := checkRange("cycles", league.Cycles, 1, maxCycles); err != nil {
		return League{}, err
	}
	most := MaxPlayers
	for matchCount(most, league.Cycles) > maxMatches {
		most--
	}
	league.MaxPlayers = *cmp.Or(spec.MaxPlayers, &most)
	if err := checkRange("maxPlayers", league.MaxPlayers, 2, most); err != nil {
		return League{}, err
	}
	league.Options, err = s.matchOptions(spec)
	return league, err
}

func checkRange(field string, value, lowest, highest int) error {
	if value < lowest || value > highest {
		return wsproto.Errorf(wsproto.CodeMalformed, "%s must be from %d to %d, not %d", field, lowest, highest, value).With("field", field)
	}
	return nil
}

// matchOptions checks the spec's options, and fixes the seats at two whatever the
// server's default.
func (s *Service) matchOptions(spec Spec) (json.RawMessage, error) {
	resolved, err := s.hub.Options(room.Spec{GameID: spec.GameID, Options: spec.Options, Limited: spec.Limited})
	if err != nil {
		return nil, err
	}
	var given map[string]json.RawMessage
	if json.Unmarshal(spec.Options, &given) != nil || given == nil {
		given = map[string]json.RawMessage{} // the hub has refused anything but an object or nothing
	}
	switch {
	case given["seats"] != nil && resolved.Seats != 2:
		return nil, wsproto.Errorf(wsproto.CodeOptionInvalid, "option seats must be 2 in a league").With("option", "seats")
	case !resolved.ScheduledAt.IsZero():
		return nil, wsproto.Errorf(wsproto.CodeOptionInvalid, "a league takes no option scheduledAt: each round follows the one before").
			With("option", "scheduledAt")
	}
	given["seats"] = json.RawMessage("2")
	options, err := json.Marshal(given)
	if err != nil || !spec.Limited {
		return options, err
	}
	// The league's rooms are not limited, so the hub's verdict on its times is stored here.
	resolved, err = s.hub.Options(room.Spec{GameID: spec.GameID, Options: options, Limited: true})
	if err != nil || resolved.Rated {
		return options, err
	}
	given["rated"] = json.RawMessage("false")
	return json.Marshal(given)
}

// League returns a league without its players and matches.
func (s *Service) League(ctx context.Context, id string) (League, error) {
	return s.store.League(ctx, id)
}

// List returns a page of leagues, the newest first.
func (s *Service) List(ctx context.Context, query history.Query) (leagues []League, more bool, err error) {
	return s.store.Leagues(ctx, query)
}

// Join enters a player, with the number that it asks for if that is free. Joining
// again changes nothing, also after the start.
//
// A league gives each entrant one room at a time, which cannot be refused without
// holding up the round. So a limited player may be in only as many unfinished leagues
// as they may have rooms.
func (s *Service) Join(ctx context.Context, entrant Entrant, limited bool) (Entrant, error) {
	if _, err := s.store.League(ctx, entrant.LeagueID); err != nil {
		return Entrant{}, err
	}
	maxLeagues := 0
	if limited {
		maxLeagues = s.hub.RoomsPerPlayer()
	}
	// Even a write that reports a failure may have taken the last place, and so started the league.
	defer s.Wake()
	number, err := s.store.AddEntrant(entrant, maxLeagues, time.Now())
	if err == nil {
		entrant.Number = number
		return entrant, nil
	}
	if earlier, lookupErr := s.store.Entrant(ctx, entrant.LeagueID, entrant.PlayerID); lookupErr == nil {
		return earlier, nil
	}
	if errors.Is(err, ErrTooManyLeagues) {
		return Entrant{}, wsproto.Errorf(wsproto.CodeRoomLimit, "you are in %d leagues that are not finished, which is the limit", maxLeagues)
	}
	return Entrant{}, fmt.Errorf("joining league %s: %w", entrant.LeagueID, err)
}

// Start closes the entries and begins play. Starting again changes nothing.
func (s *Service) Start(ctx context.Context, id string, by Viewer) error {
	league, err := s.store.League(ctx, id)
	switch {
	case err != nil:
		return err
	case !by.organises(league):
		return wsproto.Errorf(wsproto.CodeForbidden, "only the league's creator or the admin may start it")
	case league.PlayerCount < 2:
		return wsproto.Errorf(CodeTooFewPlayers, "a league needs 2 players, and this one has %d", league.PlayerCount)
	}
	defer s.Wake()
	return s.store.StartLeague(id, time.Now())
}

// Wake has [Service.Run] look for leagues that have started.
func (s *Service) Wake() { s.loop.Wake() }

// Entrant returns a player's entry in a league, or [ErrNoEntrant].
func (s *Service) Entrant(ctx context.Context, leagueID, playerID string) (Entrant, error) {
	return s.store.Entrant(ctx, leagueID, playerID)
}

// EntrantByToken returns the entry whose contact has that token, or [ErrNoEntrant].
func (s *Service) EntrantByToken(ctx context.Context, token string) (Entrant, error) {
	return s.store.EntrantByToken(ctx, token)
}

// NoteFault keeps why a player is failing in a match, which is shown if it then
// forfeits. A fault with no cause says that the player has recovered.
func (s *Service) NoteFault(leagueID string, fault Fault) error {
	return s.store.SetFault(leagueID, fault)
}
