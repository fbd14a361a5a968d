package roster

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/cli/bot/command"
)

// sourceExtensions mark, beside [programExtensions], the script that an interpreter is given.
var sourceExtensions = strings.Fields(".sh .rb .pl .php .lua .ts .java .go .r .jl")

// ProgramDigest identifies the content of the bot's script, or else of its executable.
// It is empty for a bot that has neither. Other files that the command names are left
// out, since a bot may write to them.
func (b *Bot) ProgramDigest() string {
	kind, text, _ := strings.Cut(b.Spec, ":")
	if kind != "exec" && kind != "uci" {
		return ""
	}
	parsed, err := command.Parse(text, b.Dir)
	if err != nil {
		return ""
	}
	path := parsed.Args[0]
	for _, word := range parsed.Args[1:] {
		if !filepath.IsAbs(word) {
			word = filepath.Join(b.Dir, word)
		}
		if isProgram(word) || slices.Contains(sourceExtensions, strings.ToLower(filepath.Ext(word))) {
			path = word
			break
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	digest := sha256.New()
	if _, err := io.Copy(digest, file); err != nil {
		return ""
	}
	return hex.EncodeToString(digest.Sum(nil)[:12])
}
