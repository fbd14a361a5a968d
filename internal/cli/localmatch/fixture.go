package localmatch

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/contest"
	"github.com/parlor/parlor/internal/game/book"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// fixture is a match of the schedule. It depends only on the plan and the seed, which is
// what lets a run be resumed.
type fixture struct {
	contest.Slot
	// number counts from 1.
	number  int
	runSeed uint64
	// deal is shared by the matches that get the same cards.
	deal int
	// openingIndex counts the openings that these bots have had together. So every group of
	// bots gets the same ones, and none twice before it has had them all.
	openingIndex int
}

// seedFor gives each use of randomness a source of its own.
func (f fixture) seedFor(number int, use any) engine.Seed {
	return sha256.Sum256(fmt.Appendf(nil, "%d %d %v", f.runSeed, number, use))
}

// fixtures yields the matches in order, without end.
func (p *Plan) fixtures(seed uint64) iter.Seq[fixture] {
	return func(yield func(fixture) bool) {
		number, setSize := 0, p.Schedule.SetSize()
		meetings := make(map[string]int) // by group of bots
		for slot := range p.Schedule.Slots() {
			group := fmt.Sprint(slices.Sorted(slices.Values(slot.Players)))
			f := fixture{Slot: slot, number: number + 1, runSeed: seed, deal: slot.Set, openingIndex: meetings[group] / setSize}
			if p.NoMirror {
				f.deal, f.openingIndex = number, meetings[group]
			}
			if !yield(f) {
				return
			}
			number++
			meetings[group]++
		}
	}
}

// specFor returns the room of a match, and a label for its opening.
func (p *Plan) specFor(f fixture) (spec room.Spec, label string, err error) {
	spec = room.Spec{GameID: p.GameID, Seed: new(f.seedFor(f.deal, "game")), Origin: room.Origin{Source: wsproto.SourceChallenge}}
	for _, index := range f.Players {
		spec.Players = append(spec.Players, room.Seat{PlayerID: matchreport.PlayerID(index), Name: p.Bots[index].Name, House: true})
	}
	opening, label, err := p.openings.pick(f, *spec.Seed)
	if err != nil {
		return room.Spec{}, "", fmt.Errorf("--openings: %w", err)
	}
	options := make(map[string]json.RawMessage)
	maps.Copy(options, p.Options)
	if opening.FEN != "" {
		options[book.FENOption], _ = json.Marshal(opening.FEN)
	}
	if len(opening.Actions) > 0 {
		options["opening"], _ = json.Marshal(opening.Actions) // the game has accepted each of them
	}
	spec.Options = jsonObject(options)
	return spec, label, nil
}
