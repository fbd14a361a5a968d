//go:build e2e

package docs_test

import (
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-shellwords"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// This covers the commands in prose and tables, many of which have placeholders, and those that no test runs.
func TestCommandsNameWhatExists(t *testing.T) {
	loop := regexp.MustCompile(`^for .*; do `)
	for name, page := range pages(t) {
		commands := page.Spans
		for _, fence := range page.Fences {
			if name != "docs/guides/go-game.md" { // its reader works in a module of its own
				commands = append(commands, fence.Commands()...)
			}
		}
		t.Run(name, func(t *testing.T) {
			for _, command := range commands {
				program, rest, _ := strings.Cut(loop.ReplaceAllString(command, ""), " ")
				check, ok := checks[program]
				if !ok || rest == "" {
					continue
				}
				args, err := shellwords.Parse(rest)
				require.NoError(t, err, command)
				assert.Empty(t, check(t, args), "these do not exist, in: %s", command)
			}
		})
	}
}

// checks return those of a program's arguments that name nothing.
var checks = map[string]func(t *testing.T, args []string) (unknown []string){
	"parlor": checkParlor, "bin/parlor": checkParlor, "make": checkMake, "go": checkGo,
}

func TestNamesThatDoNotExistAreNoticed(t *testing.T) {
	for command, unknown := range map[string]string{
		"parlor league begin ID":                     "league begin ID",
		"parlor game check FILE -n 1 --demo":         "--demo",
		"make tests FUZZ=x":                          "tests",
		"go test ./internal/nowhere":                 "./internal/nowhere",
		"go test ./internal/contest -bench Swiss|Zz": "Zz",
		"go test ./internal/contest -v -rounds 3":    "-rounds",
	} {
		words := strings.Fields(command)
		assert.Equal(t, []string{unknown}, checks[words[0]](t, words[1:]), command)
	}
}

var (
	helpCommand = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*(?: [a-z][a-z-]*)*)`)
	helpFlag    = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[\w-]+)`)
	helps       = map[string]string{}
)

func help(t *testing.T, command string) string {
	if helps[command] == "" {
		text, err := exec.CommandContext(t.Context(), binary, append(strings.Fields(command), "--help")...).Output()
		require.NoError(t, err)
		helps[command] = string(text)
	}
	return helps[command]
}

func checkParlor(t *testing.T, args []string) (unknown []string) {
	firstFlag := slices.IndexFunc(args, isFlag)
	if firstFlag < 0 {
		firstFlag = len(args)
	}
	command, ok := findCommand(t, strings.Join(args[:firstFlag], " "))
	if !ok {
		return []string{command}
	}
	var flags []string
	for _, match := range helpFlag.FindAllStringSubmatch(help(t, command), -1) {
		flags = append(flags, match[1:]...)
	}
	for _, arg := range args[firstFlag:] {
		flag, _, _ := strings.Cut(strings.Trim(arg, "[]"), "=")
		if isFlag(arg) && !slices.Contains(flags, flag) {
			unknown = append(unknown, flag)
		}
	}
	return unknown
}

// isFlag also accepts a flag that a synopsis shows as optional.
func isFlag(arg string) bool { return strings.HasPrefix(strings.TrimPrefix(arg, "["), "-") }

// findCommand returns the command with which some words begin, or the group of commands that they name.
func findCommand(t *testing.T, words string) (command string, ok bool) {
	for _, listed := range helpCommand.FindAllStringSubmatch(help(t, ""), -1) {
		if strings.HasPrefix(words+" ", listed[1]+" ") {
			return listed[1], true
		}
		if words == "" || strings.HasPrefix(listed[1], words+" ") {
			return words, true
		}
	}
	return words, false
}

func checkMake(t *testing.T, args []string) (unknown []string) {
	makefile := readFile(t, "Makefile")
	for _, arg := range args {
		wanted := "\n" + arg + ":"
		if variable, _, ok := strings.Cut(arg, "="); ok {
			wanted = "$(" + variable + ")"
		}
		if !strings.Contains(makefile, wanted) {
			unknown = append(unknown, arg)
		}
	}
	return unknown
}

var (
	testFunction = regexp.MustCompile(`(?m)^func ((?:Test|Benchmark)\w+)`)
	goTestFlags  = []string{"-bench", "-benchtime", "-count", "-cpu", "-p", "-race", "-run", "-tags", "-timeout", "-v"}
)

// checkGo checks the packages, the tests and the tests' own flags that "go test" is given.
func checkGo(t *testing.T, args []string) (unknown []string) {
	if args[0] != "test" {
		return nil
	}
	var source string
	for _, arg := range args {
		if strings.HasPrefix(arg, "./") {
			tests := testSource(t, arg)
			if tests == "" {
				return []string{arg}
			}
			source += tests
		}
	}
	for i, arg := range args {
		switch {
		case arg == "-run" || arg == "-bench":
			unknown = append(unknown, unmatchedTests(args[i+1], source)...)
		case isFlag(arg) && !slices.Contains(goTestFlags, arg) && !strings.Contains(source, `("`+arg[1:]+`", `):
			unknown = append(unknown, arg)
		}
	}
	return unknown
}

// testSource returns the test files of the packages that a pattern such as ./engine/... names.
func testSource(t *testing.T, packages string) string {
	dir, recursive := strings.CutSuffix(strings.TrimPrefix(packages, "./"), "...")
	var source strings.Builder
	for _, file := range projectFiles(t, "*_test.go") {
		if path.Dir(file) == dir || recursive && strings.HasPrefix(file, dir) {
			source.WriteString(readFile(t, file))
		}
	}
	return source.String()
}

// unmatchedTests returns the alternatives of a -run or -bench pattern that select nothing by mistake.
func unmatchedTests(pattern, source string) (unmatched []string) {
	if pattern == "^$" || pattern == "none" {
		return nil
	}
	topLevel, _, _ := strings.Cut(pattern, "/")
	for alternative := range strings.SplitSeq(topLevel, "|") {
		selects := func(function []string) bool { return regexp.MustCompile(alternative).MatchString(function[1]) }
		if !slices.ContainsFunc(testFunction.FindAllStringSubmatch(source, -1), selects) {
			unmatched = append(unmatched, alternative)
		}
	}
	return unmatched
}
