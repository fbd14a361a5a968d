package app_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestAdminStartsAndListsSeasons(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	assert.Contains(t, runAdmin(t, server, 0, "season"), "no season yet")
	assert.Equal(t, "season \"Spring 2027\" has started\n", runAdmin(t, server, 0, "season", "start", "Spring 2027"))
	assert.Equal(t, "parlor: there is already a season \"Spring 2027\"\n", runAdmin(t, server, 1, "season", "start", "Spring 2027"))
	runAdmin(t, server, 0, "season", "start", "夏")
	assert.Regexp(t, `^Started +Ended +Season\n\S+Z  - +夏\n\S+Z  \S+Z  Spring 2027\n$`, runAdmin(t, server, 0, "season", "list"))
}
