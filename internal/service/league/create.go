package league

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/parlor/parlor/internal/contest"
	"github.com/parlor/parlor/internal/lib/randomid"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	// MaxPlayers is the most that a round robin takes, and maxField the most that another format does.
	MaxPlayers = 200
	maxField   = 2000
	// maxMatches keeps a league small enough to be read whole.
	maxMatches = 20_000
	maxCycles  = 100
	maxRounds  = 50
	// maxTableMatches bounds the matches that one pairing may take, with its replays.
	maxTableMatches = 10
	// defaultTieMatches is even, so that both players have had each seat as often.
	defaultTieMatches = 4
	maxOpenings       = 1000
	maxStartAhead     = 366 * 24 * time.Hour
	maxNameRunes      = 100
	idLength          = 12
)

// Spec asks for a league. All but the game have defaults.
type Spec struct {
	GameID        string          `json:"gameId"`
	Name          string          `json:"name,omitempty"`
	Format        Format          `json:"format,omitempty"`
	Options       json.RawMessage `json:"options,omitempty"`
	Cycles        *int            `json:"cycles,omitempty"`
	RoundCount    *int            `json:"roundCount,omitempty"`
	MaxTieMatches *int            `json:"maxTieMatches,omitempty"`
	MaxPlayers    *int            `json:"maxPlayers,omitempty"`
	// Openings each are a list of actions, or an [Opening].
	Openings []json.RawMessage `json:"openings,omitempty"`
	// StartsAt is a time in RFC 3339.
	StartsAt string `json:"startsAt,omitempty"`

	CreatedBy string `json:"-"`
	// Preset, if set, names a server setting. While a league with that preset is not
	// over, Create returns it instead of opening another.
	Preset string `json:"-"`
	// Limited applies the limits that protect a public server.
	Limited bool `json:"-"`
}

// Create opens a league.
func (s *Service) Create(spec Spec) (League, error) {
	league, err := s.newLeague(spec)
	if err != nil {
		return League{}, err
	}
	openings, err := readOpenings(league, spec.Openings)
	if err != nil {
		return League{}, err
	}
	// This comes before the openings are played through, which is costly even if the last
	// one is refused.
	if spec.Limited {
		if wait := s.creations.Take(spec.CreatedBy); wait > 0 {
			return League{}, ratelimit.Refusal(wait, wsproto.CodeRateLimited, "one player may create %d leagues an hour", s.perHour)
		}
	}
	if err := s.tryOpenings(league, openings); err != nil {
		return League{}, err
	}
	return s.store.CreateLeague(league, openings)
}

func (s *Service) newLeague(spec Spec) (League, error) {
	game, err := s.hub.Game(spec.GameID)
	if err != nil {
		return League{}, err
	}
	info := game.Info()
	if info.MaxSeats < 2 {
		return League{}, wsproto.Errorf(wsproto.CodePlayersInvalid, "a league needs a game for two seats or more, which %s is not", info.ID)
	}
	league := League{
		ID: randomid.New()[:idLength], Name: cmp.Or(strings.TrimSpace(spec.Name), info.Name+" league"), GameID: info.ID,
		Status: Open, Format: cmp.Or(spec.Format, RoundRobin), OpeningCount: len(spec.Openings),
		CreatedBy: spec.CreatedBy, CreatedAt: wsproto.TimeOf(time.Now()), Preset: spec.Preset,
	}
	if utf8.RuneCountInString(league.Name) > maxNameRunes || strings.ContainsFunc(league.Name, unicode.IsControl) {
		return League{}, wsproto.Errorf(wsproto.CodeNameInvalid, "name must be one line of at most %d characters", maxNameRunes)
	}
	league.Options, league.Seats, err = s.matchOptions(spec, max(2, info.MinSeats))
	if err != nil {
		return League{}, err
	}
	if err := league.setFormatTerms(spec); err != nil {
		return League{}, err
	}
	most := league.capacity()
	league.MaxPlayers = *cmp.Or(spec.MaxPlayers, &most)
	if err := decode.CheckRange("maxPlayers", league.MaxPlayers, league.Seats, most); err != nil {
		return League{}, err
	}
	league.StartsAt, err = readStart(spec.StartsAt)
	return league, err
}

// setFormatTerms reads the terms of the league's format, and refuses those of another.
func (l *League) setFormatTerms(spec Spec) error {
	l.Cycles = *cmp.Or(spec.Cycles, new(1))
	switch {
	case l.Format != RoundRobin && l.Format != Swiss && l.Format != Knockout:
		return decode.BadField("format", "must be %s, %s or %s, not %.40q", RoundRobin, Swiss, Knockout, l.Format)
	case l.Format != RoundRobin && l.Cycles != 1:
		return decode.BadField("cycles", "is for the format %s, not %s", RoundRobin, l.Format)
	case l.Format != Swiss && spec.RoundCount != nil:
		return decode.BadField("roundCount", "is for the format %s, not %s", Swiss, l.Format)
	case l.Format != Knockout && spec.MaxTieMatches != nil:
		return decode.BadField("maxTieMatches", "is for the format %s, not %s", Knockout, l.Format)
	case l.Format == Knockout && l.Seats != 2:
		return wsproto.Errorf(wsproto.CodePlayersInvalid, "a knockout needs matches of two seats, not %d", l.Seats)
	case l.Format == Knockout:
		l.MaxTieMatches = *cmp.Or(spec.MaxTieMatches, new(defaultTieMatches))
		return decode.CheckRange("maxTieMatches", l.MaxTieMatches, 1, maxTableMatches)
	case spec.RoundCount != nil:
		l.RoundCount = *spec.RoundCount
		return decode.CheckRange("roundCount", l.RoundCount, 1, maxRounds)
	default:
		return decode.CheckRange("cycles", l.Cycles, 1, maxCycles)
	}
}

// capacity is the most players whose matches stay within maxMatches.
func (l *League) capacity() int {
	switch l.Format {
	case RoundRobin:
		most := MaxPlayers
		for most*(most-1)/2*l.Cycles > maxMatches {
			most--
		}
		return most
	case Swiss:
		return min(maxField, maxMatches/l.swissRounds(maxField)*l.Seats)
	default:
		return maxField
	}
}

// swissRounds is, by default, as many as a knockout would need to find a winner.
func (l *League) swissRounds(firstField int) int {
	return cmp.Or(l.RoundCount, contest.KnockoutRounds(firstField))
}

func readStart(text string) (wsproto.Time, error) {
	if text == "" {
		return wsproto.Time{}, nil
	}
	at, err := time.Parse(time.RFC3339, text)
	switch {
	case err != nil:
		return wsproto.Time{}, decode.BadField("startsAt", `must be an RFC 3339 time, such as "2030-01-31T15:00:00Z", not %.40q`, text)
	case time.Until(at) < -time.Minute: // clocks differ a little
		return wsproto.Time{}, decode.BadField("startsAt", "has passed: it is now %s", time.Now().UTC().Format(time.RFC3339))
	case time.Until(at) > maxStartAhead:
		return wsproto.Time{}, decode.BadField("startsAt", "must be within a year from now")
	}
	return wsproto.TimeOf(at), nil
}

// matchOptions checks the spec's options, and fixes the seats whatever the server's default.
func (s *Service) matchOptions(spec Spec, defaultSeats int) (options json.RawMessage, seats int, err error) {
	var given map[string]json.RawMessage
	if len(spec.Options) > 0 {
		if err := json.Unmarshal(spec.Options, &given); err != nil {
			return nil, 0, wsproto.Errorf(wsproto.CodeOptionInvalid, "options must be a JSON object")
		}
	}
	if given["seats"] == nil {
		spec.Options = withOptions(spec.Options, option("seats", defaultSeats))
	}
	resolved, err := s.hub.Options(room.Spec{GameID: spec.GameID, Options: spec.Options, Limited: spec.Limited})
	switch {
	case err != nil:
		return nil, 0, err
	case resolved.Seats < 2:
		return nil, 0, wsproto.Errorf(wsproto.CodeOptionInvalid, "option seats must be at least 2 in a league").With("option", "seats")
	case !resolved.ScheduledAt.IsZero():
		return nil, 0, wsproto.Errorf(wsproto.CodeOptionInvalid, "a league takes no option scheduledAt; startsAt sets when it begins").
			With("option", "scheduledAt")
	}
	options = withOptions(spec.Options, option("seats", resolved.Seats))
	// The league's rooms are not limited, so the hub's verdict on its terms is stored here.
	// So is the effect of openings, since an unrated league needs no verified addresses.
	if spec.Limited && !resolved.Rated || len(spec.Openings) > 0 {
		options = withOptions(options, option("rated", false))
	}
	return options, resolved.Seats, nil
}

func option[T int | bool](name string, value T) map[string]json.RawMessage {
	return map[string]json.RawMessage{name: fmt.Append(nil, value)}
}

// withOptions adds to room options, which are a JSON object, null or empty.
func withOptions(options json.RawMessage, more map[string]json.RawMessage) json.RawMessage {
	var given map[string]json.RawMessage
	_ = json.Unmarshal(options, &given) // null and nothing are no options
	all := maps.Collect(maps.All(given))
	maps.Copy(all, more)
	encoded, _ := json.Marshal(all) // every value is JSON already
	return encoded
}

// readOpenings has the hub check each opening now, since it could not be mended mid-league.
func readOpenings(league League, given []json.RawMessage) ([]Opening, error) {
	if len(given) > maxOpenings {
		return nil, decode.BadField("openings", "may have %d entries, not %d", maxOpenings, len(given))
	}
	// That option would be played through again for each entry that does not replace it.
	var shared struct{ Opening []json.RawMessage }
	_ = json.Unmarshal(league.Options, &shared) // fails only if "opening" is an option of the game's own
	if len(given) > 0 && len(shared.Opening) > 0 {
		return nil, decode.BadField("openings", "cannot be given together with the option opening")
	}
	openings := make([]Opening, len(given))
	for i, entry := range given {
		opening, err := readOpening(entry)
		if err != nil {
			return nil, badOpening(err, i, len(given))
		}
		openings[i] = opening
	}
	return openings, nil
}

// tryOpenings refuses an opening that the league's game cannot start from.
func (s *Service) tryOpenings(league League, openings []Opening) error {
	for i, opening := range openings {
		if _, err := s.hub.Options(room.Spec{GameID: league.GameID, Options: withOptions(league.Options, opening)}); err != nil {
			return badOpening(err, i, len(openings))
		}
	}
	return nil
}

// badOpening adds to a refusal which opening it is about.
func badOpening(err error, index, count int) error {
	if refusal, ok := errors.AsType[*wsproto.Error](err); ok {
		return wsproto.Errorf(refusal.Code, "opening %d of %d: %s", index+1, count, refusal.Message).With("field", "openings")
	}
	return err
}

func readOpening(entry json.RawMessage) (Opening, error) {
	if bytes.HasPrefix(entry, []byte("[")) {
		return Opening{"opening": entry}, nil
	}
	var opening Opening
	valid := json.Unmarshal(entry, &opening) == nil && opening != nil
	for name := range opening {
		valid = valid && (name == "opening" || name == "fen")
	}
	if !valid {
		return nil, wsproto.Errorf(wsproto.CodeMalformed, `it must be a list of actions, or an object with "fen", "opening" or both`)
	}
	return opening, nil
}
