package bot

import (
	"encoding/json"
	"io"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/cli/bot/process"
	"github.com/parlor/parlor/wsproto"
)

// FuzzProgramsAnswers checks that, whatever a program prints, exactly its JSON objects are
// taken for actions, and that its notes and its evaluation are ones that a room accepts.
func FuzzProgramsAnswers(f *testing.F) {
	f.Add("# I block\n# eval -0.5\n{\"position\": 4}", uint8(1))
	f.Add("thinking\n{'position': 4}\n{} {}\n[{}]\n{\"a\":\"\xff\"}", uint8(1))
	f.Add("#eval: 1e999\n# eval=NaN\n# 太\xe5\xa4 and a line that is long enough\n#", uint8(200))
	b := new(execBot)
	b.runner = &Runner{config: Config{Stderr: io.Discard}, reputation: new(reputation)}

	f.Fuzz(func(t *testing.T, output string, repeats uint8) {
		var notes []string
		for line := range strings.SplitSeq(output, "\n") {
			line = strings.TrimSpace(line)
			var fields map[string]json.RawMessage
			isObject := json.Unmarshal([]byte(line), &fields) == nil && fields != nil && utf8.ValidString(line)
			isNote := strings.HasPrefix(line, "#")
			require.Equal(t, isObject || isNote, b.isActionOrNote(process.Line{Text: line}), "%q", line)
			if isNote {
				notes = append(notes, line)
			}
		}
		var move Move
		for range repeats {
			for _, note := range notes {
				move.addNote(note)
			}
		}
		require.LessOrEqual(t, len(move.Note), wsproto.MaxNoteBytes+len(output), "notes pile up without bound")
		note := clipNote(move.Note)
		require.LessOrEqual(t, len(note), wsproto.MaxNoteBytes)
		require.True(t, utf8.ValidString(note))
		_, err := json.Marshal(move.Eval)
		require.NoError(t, err)
	})
}
