package bot

import (
	"encoding/json"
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
