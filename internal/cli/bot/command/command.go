// Package command reads a bot's command as people type and paste it, and finds the
// program that they mean. Where there are two readings, it says which it took.
package command

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/mattn/go-shellwords"

	"github.com/parlor/parlor/internal/lib/syspath"
)

const onWindows = runtime.GOOS == "windows"

// Command is ready to run in the folder that it was read for.
type Command struct {
	// Args begins with the program's absolute path.
	Args []string
	// Env holds the NAME=VALUE words that came before the program.
	Env []string
	// Caveat, unless it is empty, completes a sentence about a command that could have
	// been read in another way.
	Caveat string
}

// Parse reads a command that will run in dir, or in the current folder if dir is
// empty. Its errors complete a sentence that begins with the command.
func Parse(text, dir string) (Command, error) {
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return Command{}, err
	}
	if info, err := os.Stat(absolute); err != nil || !info.IsDir() {
		return Command{}, errors.New("cannot run in " + absolute + ", which is no folder")
	}
	command, err := folder(absolute).parse(text)
	if err != nil {
		return Command{}, err
	}
	command.Caveat = folder(absolute).caveat(text, command.Args)
	return command, nil
}

// Quote makes text one word of a command, or of a POSIX shell.
func Quote(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Join undoes a shell's splitting of a command that was given without quotes, or in
// quotes that the shell does not know, such as curly ones.
func Join(words []string) string {
	if len(words) == 1 || strings.IndexAny(words[0], `'"‘“„`) == 0 {
		return strings.Join(words, " ")
	}
	joined := words[0]
	for _, word := range words[1:] {
		joined += " " + Quote(word)
	}
	return joined
}

var (
	plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	// Curly quotes count only around whole words, so "Ada’s bot.py" keeps its apostrophe.
	curlyDouble = regexp.MustCompile(`(^|[\s=])[“„”]([^“„”]*)[”“]`)
	curlySingle = regexp.MustCompile(`(^|[\s=])[‘’](.*?)’($|\s)`)
	// leadingVariable matches the start of a path like $HOME/bot or %USERPROFILE%\bot.
	leadingVariable = regexp.MustCompile(`^(?:\$(\w+)|\$\{(\w+)\}|%(\w+)%)[/\\]`)
)

// folder is the absolute path from which relative names are read.
type folder string

func (f folder) parse(text string) (Command, error) {
	// The name of a file may itself hold the curly quotes and odd spaces that straighten replaces.
	if path, ok := f.quotedFile(text); ok {
		program, err := f.findProgram(path)
		return Command{Args: program}, err
	}
	text = f.quotePaths(straighten(text))
	env, words, needsShell, err := split(text)
	switch {
	case err != nil:
		return Command{}, errors.New("cannot be split into words; check its quotes and brackets")
	case needsShell && onWindows:
		return Command{}, errors.New("is not run by a shell; for |, > or && put it in a .bat file")
	case needsShell:
		return Command{Args: []string{"/bin/sh", "-c", text}}, nil
	case len(words) == 0:
		return Command{}, errors.New("is empty")
	}
	for i, setting := range env {
		name, value, _ := strings.Cut(setting, "=")
		value = expandHome(value)
		if name == "PATH" {
			value = os.ExpandEnv(value)
			words[0] = cmp.Or(f.lookIn(value, words[0]), words[0])
		}
		env[i] = name + "=" + value
	}
	for i, word := range words {
		words[i] = f.asPath(word)
	}
	program, err := f.findProgram(words[0])
	if path, length := f.leadingFile(words); errors.Is(err, errNotFound) && length > 1 {
		// A shell has split the program's name, and Join has quoted some of its parts.
		words = words[length-1:]
		program, err = f.findProgram(path)
	}
	if errors.Is(err, errNotFound) && len(words) == 1 && len(env) == 0 && isQuoted(text) {
		// The quotes that were meant for the user's shell have come through it.
		return f.parse(text[1 : len(text)-1])
	}
	if err != nil {
		return Command{}, err
	}
	return Command{Args: append(program, words[1:]...), Env: env}, nil
}

// quotedFile returns the path of a file, if the text is just what [Quote] makes of it.
func (f folder) quotedFile(text string) (path string, ok bool) {
	if !isQuoted(text) {
		return "", false
	}
	path = strings.ReplaceAll(text[1:len(text)-1], `'\''`, "'")
	return path, text == Quote(path) && f.hasFile(path)
}

// split returns the NAME=VALUE words before the program, and the other words up to any
// that only a shell knows, such as | or &&.
func split(text string) (env, words []string, needsShell bool, err error) {
	if onWindows {
		text = strings.ReplaceAll(filepath.ToSlash(text), `'/''`, `'\''`) // only Quote's backslash is an escape
	}
	parser := shellwords.NewParser()
	env, words, err = parser.ParseWithEnvs(text)
	return env, words, parser.Position >= 0, err
}

// caveat compares what will run with the plain reading of a command: its words as they
// stand, and its program from Parlor's own PATH. It returns "" if the two agree, or if
// the plain reading could not run at all.
func (f folder) caveat(text string, args []string) string {
	_, words, needsShell, err := split(text)
	if err != nil || needsShell || len(words) == 0 {
		return ""
	}
	name, local := words[0], f.absolute(words[0])
	installed := ""
	if isBare(name) {
		installed = lookPath(name)
	}
	if installed == "" && (isBare(name) || !isExecutable(local)) {
		return ""
	}
	var plain []string
	for _, word := range words[1:] {
		plain = append(plain, expandHome(word))
	}
	// An interpreter may have been put before a script.
	sameArguments := slices.Equal(plain, args[max(0, len(args)-len(plain)):])
	switch {
	case !sameArguments || installed != "" && installed != args[0]:
		return fmt.Sprintf("is run as %#q", Join(args))
	case installed != "" && isExecutable(local) && !sameFile(installed, local):
		return fmt.Sprintf("runs %s; for the program of that name in %s, write ./%s", installed, f, name)
	}
	return ""
}

func isQuoted(text string) bool {
	return len(text) > 2 && strings.ContainsAny(text[:1], `'"`) && text[0] == text[len(text)-1]
}

// straighten undoes what a word processor or a web page does to a command.
func straighten(text string) string {
	text = strings.NewReplacer("\u00a0", " ", "\ufeff", "", "\u200b", "").Replace(text)
	text = strings.TrimPrefix(strings.TrimSpace(text), "$ ")
	text = curlyDouble.ReplaceAllString(text, `$1"$2"`)
	// A match takes the space after it, which the next match may need.
	for range 2 {
		text = curlySingle.ReplaceAllString(text, `$1'$2'$3`)
	}
	return text
}

// quotePaths puts quotes around each stretch of words that names a file, so that its
// spaces, brackets, apostrophes and backslashes survive splitting. It stops at the
// first word that shows that the user has done the quoting.
func (f folder) quotePaths(text string) string {
	var quoted []string
	for words := strings.Split(text, " "); len(words) > 0; {
		path, length := f.leadingFile(words)
		switch {
		case length > 0:
			quoted = append(quoted, Quote(path))
			words = words[length:]
		case strings.ContainsAny(words[0], `'"`) || strings.HasSuffix(words[0], `\`):
			return strings.Join(append(quoted, words...), " ")
		default:
			quoted = append(quoted, words[0])
			words = words[1:]
		}
	}
	return strings.Join(quoted, " ")
}

// leadingFile returns the file that the fewest leading words name, and how many
// words that takes. That is 0 if they name none.
func (f folder) leadingFile(words []string) (path string, length int) {
	for length := 1; length <= len(words); length++ {
		path := f.asPath(strings.Join(words[:length], " "))
		if f.hasFile(path) {
			return path, length
		}
	}
	return "", 0
}

// asPath expands a leading ~. It also expands a leading variable and turns
// backslashes round, but only if the word then names something that exists.
func (f folder) asPath(word string) string {
	word = expandHome(word)
	if f.has(word) {
		return word
	}
	path := leadingVariable.ReplaceAllStringFunc(word, func(start string) string {
		if value := os.Getenv(strings.Trim(start, `${}%/\`)); value != "" {
			return value + "/"
		}
		return start
	})
	path = strings.ReplaceAll(path, `\`, "/")
	if path != word && strings.Trim(path, "/") != "" && f.has(path) {
		return path
	}
	return word
}

func expandHome(word string) string {
	if !strings.HasPrefix(word, "~/") && !strings.HasPrefix(word, `~\`) {
		return word
	}
	home := syspath.Home()
	if home == "" {
		return word
	}
	return home + "/" + word[2:]
}

func (f folder) absolute(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(string(f), path)
}

func (f folder) has(path string) bool {
	_, err := os.Stat(f.absolute(path))
	return err == nil
}

func (f folder) hasFile(path string) bool {
	info, err := os.Stat(f.absolute(path))
	return err == nil && info.Mode().IsRegular()
}
