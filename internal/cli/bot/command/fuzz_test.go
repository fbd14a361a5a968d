//go:build unix

package command

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

func FuzzCommand(f *testing.F) {
	for _, seed := range []string{`A=1 sh -c "x y"`, "“sh bot.sh”", `cd x && ./bot 2>log`, `'"sh"'`, `$HOME\bot (1).py`, "PATH=/bin sh"} {
		f.Add(seed)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := Parse(text, dir)
		if err != nil {
			require.Regexp(t, `^(cannot|is) `, err.Error(), "an error must complete a sentence")
			return
		}
		require.True(t, filepath.IsAbs(parsed.Args[0]), parsed.Args)
	})
}

func FuzzAQuotedFileIsTheOneThatRuns(f *testing.F) {
	for _, seed := range []string{"bot", "it's (1).py", "lr=0.1", "a\u00a0“b”", `a\b $HOME`} {
		f.Add(seed)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, name string) {
		path := filepath.Join(dir, name)
		if strings.Contains(name, "/") || !utf8.ValidString(name) {
			return
		}
		if err := os.WriteFile(path, []byte("#!/bin/sh\n"), 0o700); err != nil {
			return // no file can have that name
		}
		defer os.Remove(path)
		parsed, err := Parse(Quote("./"+name), dir)
		require.NoError(t, err)
		require.Equal(t, []string{path}, parsed.Args)
		require.Empty(t, parsed.Caveat)
	})
}
