package compattest

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

const flagsPath = "testdata/flags.txt"

func TestFlagsRemain(t *testing.T) { checkPromises(t, flagsPath, commandFlags(t)) }

var (
	helpFlag    = regexp.MustCompile(`(?m)^ {2,6}(?:-\w, )?(--[\w-]+)`)
	helpCommand = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*(?: [a-z][a-z-]*)*)`)
)

// commandFlags reads each command's flags from its help.
func commandFlags(t *testing.T) (flags []string) {
	help := func(command string) string {
		text, err := parlortest.Command(t, append(strings.Fields(command), "--help")...).Output()
		require.NoError(t, err)
		return string(text)
	}
	for _, command := range helpCommand.FindAllStringSubmatch(help(""), -1) {
		for _, flag := range helpFlag.FindAllStringSubmatch(help(command[1]), -1) {
			flags = append(flags, "parlor "+command[1]+" "+flag[1])
		}
	}
	slices.Sort(flags)
	return slices.Compact(flags)
}
