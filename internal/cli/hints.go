package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Program names parlor in a command that is printed for pasting. It is the name
// by which it was called, such as bin/parlor in a checkout.
func Program() string {
	if filepath.Base(os.Args[0]) == "parlor" {
		return shellWord(os.Args[0])
	}
	return "parlor"
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellWord quotes text for a shell, unless it needs no quotes.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
