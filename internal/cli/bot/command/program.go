package command

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

var errNotFound = errors.New("cannot be started")

// interpreters lists, by a script's extension, the commands that may run it. The
// first that is installed does.
var interpreters = map[string][]string{
	".py":  pythons(),
	".js":  {"node"},
	".mjs": {"node"},
	".cjs": {"node"},
	".jar": {"java -jar"},
	".sh":  {"bash", "sh"},
}

func pythons() []string {
	if onWindows {
		return []string{"py", "python", "python3"} // python3 is often a stub that opens the Store
	}
	return []string{"python3", "python"}
}

// findProgram returns the words that run what a command's first word names.
func (f folder) findProgram(name string) ([]string, error) {
	local := f.absolute(name)
	if withExtension, err := exec.LookPath(local); err == nil {
		local = withExtension // on Windows, "bot" may be bot.exe
	}
	installed := ""
	if isBare(name) {
		installed = lookPath(name)
	}
	switch {
	case installed != "":
		return []string{installed}, nil
	case f.hasFile(local):
		return runFile(local)
	case f.has(local):
		return nil, fmt.Errorf("%w: %s is a folder; name the program in it", errNotFound, local)
	case !isBare(name):
		return nil, fmt.Errorf("%w: there is no file %s", errNotFound, local)
	case name == "python" && lookPath("python3") != "":
		return nil, fmt.Errorf("%w: there is no python on the PATH, but there is python3", errNotFound)
	}
	return nil, fmt.Errorf("%w: there is no program %q on the PATH or in %s", errNotFound, name, f)
}

// isBare reports whether a program's name has no folder in it.
func isBare(name string) bool { return filepath.Base(name) == name }

// lookIn returns the absolute path of the program of that name on a given PATH, or "".
func (f folder) lookIn(path, name string) string {
	for _, dir := range filepath.SplitList(path) {
		program := f.absolute(filepath.Join(dir, name))
		if isBare(name) && isExecutable(program) {
			return program
		}
	}
	return ""
}

// lookPath returns the absolute path of an installed program, or "".
func lookPath(name string) string {
	if path, err := exec.LookPath(name); err == nil {
		return path
	}
	// Debian puts chess engines where only some users' PATH looks.
	if path := filepath.Join("/usr/games", name); isExecutable(path) {
		return path
	}
	return ""
}

func isExecutable(path string) bool {
	_, err := exec.LookPath(path)
	return err == nil
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// runFile returns the words that run a file: the file alone if the system can run it,
// and otherwise the interpreter that its #! line or its extension asks for.
func runFile(path string) ([]string, error) {
	firstLine := firstLineOf(path)
	candidates := interpreters[strings.ToLower(filepath.Ext(path))]
	shebang, hasShebang := strings.CutPrefix(strings.TrimPrefix(firstLine, "\ufeff"), "#!")
	// The system cannot read a #! line that was saved with a byte order mark or CRLF.
	systemReadsShebang := !onWindows && strings.HasPrefix(firstLine, "#!") && !strings.Contains(firstLine, "\r")
	isScript := hasShebang || candidates != nil
	if isExecutable(path) && (systemReadsShebang || !isScript) {
		return []string{path}, nil
	}
	if hasShebang && !onWindows {
		candidates = append([]string{shebang}, candidates...)
	}
	if candidates == nil {
		return nil, fmt.Errorf("cannot be started: %s is not executable; name its interpreter first, or run chmod +x on it", path)
	}
	for _, candidate := range candidates {
		words := strings.Fields(candidate)
		if len(words) > 0 && lookPath(words[0]) != "" {
			words[0] = lookPath(words[0])
			return append(words, path), nil
		}
	}
	return nil, fmt.Errorf("cannot be started: %s needs %s, which is not installed", filepath.Base(path), strings.TrimSpace(candidates[0]))
}

// firstLineOf returns "" for a file that cannot be read.
func firstLineOf(path string) string {
	const maxShebangBytes = 256
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	line, _ := bufio.NewReader(io.LimitReader(file, maxShebangBytes)).ReadString('\n')
	return line
}
