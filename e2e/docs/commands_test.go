//go:build e2e

package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/manualtest"
)

func TestEveryPageWorksAsWritten(t *testing.T) {
	for name, page := range pages(t) {
		hasCommands := func(fence manualtest.Fence) bool { return len(commandsToRun(name, fence)) > 0 }
		if !slices.ContainsFunc(page.Fences, hasCommands) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			reader := newReader(t, name, page)
			for _, fence := range page.Fences {
				reader.follow(fence)
			}
		})
	}
}

// A command in a fence of any other language would escape the test above.
func TestCommandsAreInShFences(t *testing.T) {
	command := regexp.MustCompile(`(?m)^(\$ |(bin/)?parlor [a-z]+ |make [a-z]|curl |python3 |go (run|test|build|install) )`)
	for name, page := range pages(t) {
		for _, fence := range page.Fences {
			assert.NotContains(t, []string{"bash", "shell", "console", "zsh"}, fence.Language, name)
			if fence.Language != "sh" {
				assert.NotRegexp(t, command, fence.Code, name)
			}
		}
	}
}

var (
	// Prose that a reader acts on, in the paragraph before a fence.
	saveAs     = regexp.MustCompile("`([\\w/-]+\\.\\w+)`:$")
	stopServer = regexp.MustCompile(`Stop th(e|at) server`)

	// Commands that run until they are stopped.
	serves = regexp.MustCompile(`^(parlor|go run \S+) serve\b`)
	views  = regexp.MustCompile(`^parlor view\b`)
)

// follow saves the file in a fence, or types its commands.
func (r *reader) follow(fence manualtest.Fence) {
	if file := saveAs.FindStringSubmatch(fence.Intro); file != nil && fence.Language != "sh" {
		require.NoError(r.t, os.WriteFile(filepath.Join(r.term.Dir, file[1]), []byte(r.localise(fence.Code)), 0o600))
	}
	if stopServer.MatchString(fence.Intro) {
		r.stopServer()
	}

	var pending []string
	for _, command := range commandsToRun(r.page, fence) {
		command = r.localise(command)
		if !serves.MatchString(command) && !views.MatchString(command) {
			pending = append(pending, command)
			continue
		}
		r.run(pending)
		pending = nil
		if serves.MatchString(command) {
			r.serve(command)
		} else {
			r.view(command)
		}
	}
	r.run(pending)
}

// run types commands, and waits for those that it put in the background. All must succeed.
func (r *reader) run(commands []string) {
	if len(commands) == 0 {
		return
	}
	script := []string{"background="}
	for _, command := range commands {
		if strings.HasSuffix(command, "&") {
			script = append(script, command, `background+=" $!"`)
		} else {
			// By itself, "set -e" overlooks a failure on the left of &&.
			script = append(script, command, `(exit $?)`)
		}
	}
	script = append(script, `for job in $background; do wait "$job"; done`)
	r.t.Logf("$ %s\n%s", strings.Join(commands, "\n$ "), r.term.Run("%s", strings.Join(script, "\n")))
}
