package room

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/roomoption"
	"github.com/parlor/parlor/wsproto"
)

const (
	defaultTurnSec  = 30
	defaultReadySec = 30
	defaultMaxGames = 20

	minSec           = 0.001
	minLimitedSec    = 1
	maxSec           = 7 * 24 * 60 * 60
	maxSeriesGames   = 1000
	maxScheduleAhead = 366 * 24 * time.Hour
)

// Options returns the options that a room made from the spec would have: the
// game's defaults, then the server's, then the spec's. It refuses by name an
// option that is unknown or out of range, and an opening that cannot be played. A chosen
// start makes the room unrated. If the spec is limited, so do live notes, and times that
// are too short for a fair match.
func (h *Hub) Options(spec Spec) (wsproto.Options, error) {
	game, err := h.Game(spec.GameID)
	if err != nil {
		return wsproto.Options{}, err
	}
	var given map[string]json.RawMessage
	if len(spec.Options) > 0 {
		if err := json.Unmarshal(spec.Options, &given); err != nil {
			return wsproto.Options{}, wsproto.Errorf(wsproto.CodeOptionInvalid, "options must be a JSON object")
		}
	}
	r := newOptionReader(game.Info(), len(spec.Players))
	if err := r.read(h.config.Defaults[spec.GameID]); err != nil {
		return wsproto.Options{}, err
	}
	defaults := r.options
	defaults.Game = maps.Clone(defaults.Game)
	if spec.Limited {
		r.minTurnSec = minLimitedSec
	}
	if err := r.read(given); err != nil {
		return wsproto.Options{}, err
	}
	if r.options.Series != nil && r.options.Seats != 2 {
		return wsproto.Options{}, badOption("series", fmt.Errorf("option series needs two seats, not %d", r.options.Seats))
	}
	if err := tryStart(game, r.options, spec.Seed); err != nil {
		return wsproto.Options{}, err
	}
	if hasHouse(spec.Players) || r.options.Seats == 1 || spec.Seed != nil || hasChosenStart(r.options, r.info) {
		r.options.Rated = false
	}
	if spec.Limited && hasUnfairTerms(r.options, defaults, r.info) {
		r.options.Rated = false
	}
	// Empty maps become nil, as they will be when read back.
	if len(r.options.Game) == 0 {
		r.options.Game = nil
	}
	if len(r.options.GameText) == 0 {
		r.options.GameText = nil
	}
	return r.options, nil
}

func badOption(name string, cause error) error {
	return wsproto.Errorf(wsproto.CodeOptionInvalid, "%v", cause).With("option", name)
}

// optionReader applies layers of options, each over the one before.
type optionReader struct {
	info       engine.Info
	options    wsproto.Options
	minTurnSec float64
}

func newOptionReader(info engine.Info, players int) *optionReader {
	r := &optionReader{info: info, minTurnSec: minSec, options: wsproto.Options{
		Seats:       min(max(info.MinSeats, players), info.MaxSeats),
		TurnSec:     defaultTurnSec,
		ReadySec:    wsproto.Seconds(cmp.Or(info.ReadySec, defaultReadySec)),
		IllegalMove: wsproto.IllegalMoveReject,
		Rated:       true,
		Game:        info.Defaults(),
		GameText:    make(map[string]string),
	}}
	for _, option := range info.TextOptions {
		r.storeText(option, option.Default)
	}
	return r
}

func (r *optionReader) read(given map[string]json.RawMessage) error {
	if given["turnSec"] != nil {
		r.options.Clock = nil // a clock from the defaults would override it
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if err := r.set(name, given[name]); err != nil {
			return badOption(name, err)
		}
	}
	return nil
}

// set reads one option. The game's options come first, so that a room option which is
// added later cannot take a name from a plugin. See package roomoption.
func (r *optionReader) set(name string, value json.RawMessage) error {
	o := &r.options
	for _, option := range r.info.Options {
		if option.Name == name {
			return r.setNumber(option, value)
		}
	}
	for _, option := range r.info.TextOptions {
		if option.Name == name {
			return r.setText(option, value)
		}
	}
	switch name {
	case "seats":
		return decodeNumber(name, value, &o.Seats, float64(r.info.MinSeats), float64(r.info.MaxSeats))
	case "turnSec":
		return decodeNumber(name, value, &o.TurnSec, r.minTurnSec, maxSec)
	case "readySec":
		return decodeNumber(name, value, &o.ReadySec, minSec, maxSec)
	case "rated":
		return decodeOption(name, value, &o.Rated, "true or false")
	case "liveNotes":
		return r.setLiveNotes(value)
	case "opening":
		return r.setOpening(value)
	case "illegalMove":
		return r.setIllegalMove(value)
	case "scheduledAt":
		return r.setScheduledAt(value)
	case "clock":
		return r.setClock(value)
	case "series":
		return r.setSeries(value)
	}
	names := slices.Concat(roomoption.Names(), r.info.OptionNames())
	return fmt.Errorf("%s has no option %.40q; it has %s", r.info.ID, name, strings.Join(names, ", "))
}

func (r *optionReader) setNumber(option engine.Option, value json.RawMessage) (err error) {
	if string(value) != "null" {
		r.options.Game[option.Name], err = option.Parse(string(value))
	}
	return err
}

func (r *optionReader) setText(option engine.TextOption, value json.RawMessage) error {
	text := r.options.GameText[option.Name]
	err := decodeOption(option.Name, value, &text, "text")
	if err != nil && !bytes.ContainsAny(value, `{["`) {
		// A command line has no quotes to say that 960 or true is meant as text.
		text, err = string(value), nil
	}
	if err == nil {
		text, err = option.Parse(strings.TrimSpace(text))
	}
	r.storeText(option, text)
	return err
}

func (r *optionReader) storeText(option engine.TextOption, text string) {
	if text == "" && option.Default == "" {
		delete(r.options.GameText, option.Name)
		return
	}
	r.options.GameText[option.Name] = text
}

func (r *optionReader) setLiveNotes(value json.RawMessage) error {
	if err := decodeOption("liveNotes", value, &r.options.LiveNotes, "true or false"); err != nil {
		return err
	}
	if r.options.LiveNotes && (r.info.Secrets || r.info.ClosedRecord) {
		return fmt.Errorf("option liveNotes is refused in %s, because a note could give away its secrets", r.info.ID)
	}
	return nil
}

func (r *optionReader) setIllegalMove(value json.RawMessage) error {
	const want = `"reject" or "forfeit"`
	policy := &r.options.IllegalMove
	if err := decodeOption("illegalMove", value, policy, want); err != nil {
		return err
	}
	if *policy != wsproto.IllegalMoveReject && *policy != wsproto.IllegalMoveForfeit {
		return fmt.Errorf("option illegalMove must be %s, not %.40q", want, *policy)
	}
	return nil
}

func (r *optionReader) setScheduledAt(value json.RawMessage) error {
	at := &r.options.ScheduledAt
	if err := decodeOption("scheduledAt", value, at, `an RFC 3339 time, such as "2030-01-31T15:00:00Z"`); err != nil {
		return err
	}
	if time.Until(at.Time) > maxScheduleAhead {
		return errors.New("option scheduledAt must be within a year from now")
	}
	*at = wsproto.TimeOf(at.Time)
	return nil
}

func (r *optionReader) setClock(value json.RawMessage) error {
	var clock *wsproto.Clock
	err := decodeOption("clock", value, &clock, `like {"initialSec":60,"incrementSec":1}`)
	r.options.Clock = clock
	if err != nil || clock == nil {
		return err
	}
	return cmp.Or(within("clock.initialSec", clock.InitialSec, r.minTurnSec, maxSec),
		within("clock.incrementSec", clock.IncrementSec, 0, maxSec))
}

func (r *optionReader) setSeries(value json.RawMessage) error {
	const want = `like {"games":3} or {"leadBy":2,"maxGames":20}`
	var series *wsproto.Series
	err := decodeOption("series", value, &series, want)
	r.options.Series = series
	switch {
	case err != nil || series == nil:
		return err
	case series.LeadBy == 0 && series.MaxGames == 0:
		return within("series.games", series.Games, 1, maxSeriesGames)
	case series.Games != 0:
		return errors.New("option series must be " + want)
	}
	series.MaxGames = cmp.Or(series.MaxGames, defaultMaxGames)
	return cmp.Or(within("series.maxGames", series.MaxGames, 1, maxSeriesGames),
		within("series.leadBy", series.LeadBy, 1, float64(series.MaxGames)))
}

func decodeOption(name string, value json.RawMessage, into any, want string) error {
	decoder := json.NewDecoder(bytes.NewReader(value))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return fmt.Errorf("option %s must be %s, not %.60s", name, want, value)
	}
	return nil
}

func decodeNumber[N int | wsproto.Seconds](name string, value json.RawMessage, into *N, lowest, highest float64) error {
	number := float64(*into)
	if err := decodeOption(name, value, &number, "a number"); err != nil {
		return err
	}
	_, whole := any(into).(*int)
	*into = N(number)
	return engine.Option{Name: name, Min: lowest, Max: highest, Integer: whole}.Check(number)
}

func within[N int | wsproto.Seconds](name string, value N, lowest, highest float64) error {
	return engine.Option{Name: name, Min: lowest, Max: highest}.Check(float64(value))
}
