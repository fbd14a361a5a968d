//go:build e2e

package docs_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/manualtest"
)

// unrun lists the only commands that no test runs, by how they begin.
// TestCommandsNameWhatExists still checks their targets, packages, tests and flags.
var unrun = []struct{ page, command, reason string }{
	{"README.md", "make test", "it is the test suite"},
	{"docs/cluster.md", "go test -tags e2e ./e2e/cluster -run '^$' -bench", "long benchmarks"},
	{"docs/leagues.md", "go test ./rest/internal/leaguerpc -run '^$' -bench", "a long benchmark"},
	{"docs/leagues.md", "go test ./internal/contest -run '^$' -bench", "a long benchmark"},
	{"docs/leagues.md", "go test ./internal/service/league -run '^$' -bench", "a long benchmark"},
	{"docs/operations.md", "go test ./internal/service/collusion/detect", "tests of the suite, on many more leagues"},
	{"docs/performance.md", "make bench", "long benchmarks"},
	{"docs/performance.md", "make torture", "a test of the suite, with many more kills"},
	{"docs/performance.md", "for seed in 2 3 4 5 6; do make torture", "tests of the suite, with more seeds"},
}

// runElsewhere lists what other tests run, because it takes a build of its own. Such a test
// either reads a whole section from the page, or has the very words of one command.
var runElsewhere = []struct{ page, section, command, file, test string }{
	{page: "README.md", command: "make run", file: "e2e/bots/examples_test.go", test: "TestThreeCommandsFinishAMatch"},
	{page: "docs/guides/go-game.md", section: "Steps", file: "e2e/plugins/tutorial_test.go", test: "TestTheTutorialWorksAsWritten"},
	{page: "docs/install.md", section: "An archive", file: "e2e/plugins/install_test.go", test: "TestInstallFromAnArchive"},
	{page: "docs/install.md", section: "Git", file: "e2e/plugins/install_test.go", test: "TestInstallFromAGitURL"},
}

// commandsToRun returns the commands of a fence that are in neither list.
func commandsToRun(page string, fence manualtest.Fence) []string {
	return slices.DeleteFunc(fence.Commands(), func(command string) bool {
		for _, entry := range unrun {
			if entry.page == page && strings.HasPrefix(command, entry.command) {
				return true
			}
		}
		for _, entry := range runElsewhere {
			inSection := entry.section != "" && entry.section == fence.Section
			if entry.page == page && (inSection || entry.command == command) {
				return true
			}
		}
		return false
	})
}

func TestEachUnrunCommandIsStillInTheDocs(t *testing.T) {
	for _, entry := range unrun {
		assert.True(t, strings.Contains(readFile(t, entry.page), "\n"+entry.command), "%s no longer has %q (%s)", entry.page, entry.command, entry.reason)
	}
}

func TestOtherTestsRunWhatIsLeftToThem(t *testing.T) {
	for _, entry := range runElsewhere {
		_, body, _ := strings.Cut(readFile(t, entry.file), "\nfunc "+entry.test+"(")
		body, _, _ = strings.Cut(body, "\n}\n")
		if entry.section == "" {
			assert.Contains(t, body, `"`+entry.command, entry.test)
			continue
		}
		assert.Contains(t, body, fmt.Sprintf("%q, %q", strings.TrimPrefix(entry.page, "docs/"), entry.section), entry.test)
		assert.NotEmpty(t, manualtest.Read(t, filepath.Join(checkout, entry.page)).Section(entry.section), entry.page)
	}
}
