package runfolder

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// checkSame refuses a plan that would not go on with the stored run. Bots may have joined,
// if the plan has a new stage for them.
func (f *Folder) checkSame(stored, wanted Plan, anySeed bool) error {
	refuse := func(cause string) error {
		return fmt.Errorf("%s holds a different run: %s; go back to what that run had, or choose another folder", f.dir, cause)
	}
	differs := func(name string, was, now any) error {
		return refuse(fmt.Sprintf("%s was %s, and is now %s", name, quoteSetting(was), quoteSetting(now)))
	}
	gone, joined := without(stored.Bots, wanted.Bots), without(wanted.Bots, stored.Bots)
	hasNewStage := len(wanted.Stages) == len(stored.Stages)+1
	switch {
	case stored.GameID != wanted.GameID:
		return differs("the game", stored.GameID, wanted.GameID)
	case len(gone) > 0:
		return refuse("it had bots that are now missing: " + strings.Join(gone, ", "))
	case !slices.Equal(stored.Bots, without(wanted.Bots, joined)):
		return differs("the order of the bots", strings.Join(stored.Bots, ", "), strings.Join(wanted.Bots, ", "))
	case len(joined) > 0 && !hasNewStage:
		return refuse("it did not have " + strings.Join(joined, ", ") + ", and bots can join only a run with two seats and no --gauntlet")
	case stored.Seed != wanted.Seed && !anySeed:
		return differs("--seed", stored.Seed, wanted.Seed)
	}
	settings := wanted.settingsFor(stored.Bots)
	names := slices.AppendSeq(slices.Collect(maps.Keys(stored.Settings)), maps.Keys(settings))
	slices.Sort(names)
	for _, name := range names {
		was, now := stored.Settings[name], settings[name]
		if was != now {
			return differs(name, was, now)
		}
	}
	return nil
}

func without(names, unwanted []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(unwanted, name) })
}

func quoteSetting(value any) string {
	if value == "" {
		return "not given"
	}
	return fmt.Sprintf("%#.200q", fmt.Sprint(value))
}
