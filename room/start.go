package room

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/opening"
	"github.com/parlor/parlor/internal/game/terms"
	"github.com/parlor/parlor/wsproto"
)

// This file is about what a match starts from: its seed, its opening and the game's options.

// An opening is part of the options, which every snapshot and list of rooms repeats.
const (
	maxOpeningActions = 500
	maxOpeningBytes   = 32 << 10
)

// trialSeeds are those with which a start is tried, unless the room's seed is given. There
// are several, to refuse an opening that suits only some deals. The room's own seed is
// not among them, or the refusal of an opening would tell its author about the deal.
var trialSeeds = []engine.Seed{{1}, {2}, {3}}

// hasChosenStart reports whether the options may give one seat a head start.
func hasChosenStart(options wsproto.Options, info engine.Info) bool {
	return len(options.Opening) > 0 || slices.ContainsFunc(info.TextOptions, func(option engine.TextOption) bool {
		return option.ChoosesStart && options.GameText[option.Name] != option.Default
	})
}

func (r *optionReader) setOpening(value json.RawMessage) error {
	var actions []json.RawMessage
	if err := decodeOption("opening", value, &actions, "a list of actions"); err != nil {
		return err
	}
	r.options.Opening = nil
	size := 0
	for i, action := range actions {
		if !bytes.HasPrefix(action, []byte("{")) {
			return fmt.Errorf("opening[%d] must be an action, which is a JSON object, not %.60s", i, action)
		}
		compact := mustJSON(action) // as it will be when read back
		r.options.Opening = append(r.options.Opening, compact)
		size += len(compact)
	}
	if len(actions) > maxOpeningActions || size > maxOpeningBytes {
		return fmt.Errorf("option opening may have %d actions and %d bytes, not %d and %d", maxOpeningActions, maxOpeningBytes, len(actions), size)
	}
	return nil
}

// tryStart refuses an opening or a text that only the game's own code can judge, by
// starting matches that nobody plays.
func tryStart(game engine.Game, options wsproto.Options, seed *engine.Seed) error {
	var changed []string
	for _, option := range game.Info().TextOptions {
		if options.GameText[option.Name] != option.Default {
			changed = append(changed, option.Name)
		}
	}
	seeds := trialSeeds
	switch {
	case len(options.Opening) == 0 && len(changed) == 0:
		return nil
	case seed != nil:
		seeds = []engine.Seed{*seed}
	case len(options.Opening) == 0:
		seeds = seeds[:1]
	}
	for _, seed := range seeds {
		if err := startTrial(game, options, seed); err != nil {
			return explainBadStart(err, changed)
		}
	}
	return nil
}

func startTrial(game engine.Game, options wsproto.Options, seed engine.Seed) (err error) {
	defer recoverGameFailure(&err)
	playerIDs := make([]string, options.Seats)
	for seat := range playerIDs {
		playerIDs[seat] = fmt.Sprint("player-", seat)
	}
	_, _, err = terms.Game(game, options, opening.Strict).Start(terms.Setup(options, playerIDs), seed, time.Now())
	return err
}

// explainBadStart turns the error of a trial into a refusal, unless the game is at fault.
func explainBadStart(err error, changedTexts []string) error {
	if bad, ok := errors.AsType[*opening.Error](err); ok {
		return wsproto.Errorf(wsproto.CodeOptionInvalid, "%s", shorten(bad.Error())).With("option", "opening").With("index", bad.Index)
	}
	rejection, ok := errors.AsType[*engine.Rejection](err)
	if !ok {
		return fmt.Errorf("trying the start of a match: %w", err)
	}
	refusal := wsproto.Errorf(wsproto.CodeOptionInvalid, "%s", shorten(rejection.Message))
	if len(changedTexts) == 1 {
		return refusal.With("option", changedTexts[0])
	}
	return refusal
}
