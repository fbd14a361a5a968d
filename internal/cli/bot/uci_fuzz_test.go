package bot

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/wsproto"
)

func FuzzUCILines(f *testing.F) {
	f.Add("info depth 9 multipv 1 score cp 31 nodes 5000 pv e2e4 e7e5\ninfo string score cp 9")
	f.Add("info\tscore mate -3 lowerbound pv a0a9\ninfo multipv 2 score cp -9223372036854775808")
	f.Fuzz(func(t *testing.T, output string) {
		var thought analysis
		for line := range strings.SplitSeq(output, "\n") {
			thought.read(line)
			before := thought
			thought.read("info string " + line)
			require.Equal(t, before, thought, "what follows string is only text")
		}
		note := clipNote(thought.String())
		require.Equal(t, thought.eval() == nil, note == "")
		require.LessOrEqual(t, len(note), wsproto.MaxNoteBytes)
		_, err := json.Marshal(thought.eval())
		require.NoError(t, err)
	})
}

// FuzzUCIHandshake checks that an option is found by its name, however an engine spaces it and
// whatever it has said before, and that no other line passes for an option.
func FuzzUCIHandshake(f *testing.F) {
	f.Add("id name Fish 16\nid author option name Threads type spin default 9", "Skill Level", uint16(1), false)
	f.Add("option name Threads type spin default 4\noption name type\noption", "Clear  Hash", uint16(64), true)
	f.Add("option name \xff type string default <empty>\nFish by nobody", "İ \xff default 7", uint16(0), true)
	f.Fuzz(func(t *testing.T, greeting, name string, threads uint16, tabs bool) {
		offered := make(offeredOptions)
		for line := range strings.SplitSeq(greeting, "\n") {
			offered.read(line)
			before := maps.Clone(offered)
			offered.read("id name " + line)
			offered.read("info string " + line)
			require.Equal(t, before, offered)
		}
		space := " "
		if tabs {
			space = " \t"
		}
		offer := func(words ...string) { offered.read("option" + space + "name" + space + strings.Join(words, space)) }
		// In UCI the word type ends a name.
		if words := strings.Fields(name); len(words) > 0 && !slices.Contains(words, "type") {
			offer(append(words, "type", "button")...)
			require.Equal(t, "button", offered[optionKey(name)])
		}
		offer("THREADS", "type", "spin", "default", fmt.Sprint(threads), "min", "1", "max", "512")
		require.Equal(t, threads != 1, offered.defaultsToManyThreads())
	})
}
