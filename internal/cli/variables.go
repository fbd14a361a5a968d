package cli

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

const envPrefix = "PARLOR"

// packageVariables are no flags, but are read by the Python and JavaScript packages.
var packageVariables = []string{envPrefix + "_BIN", envPrefix + "_RUNNER"}

// serviceLink matches what Kubernetes sets for a service whose name begins with "parlor".
var serviceLink = regexp.MustCompile(`_SERVICE_(HOST|PORT\w*)=|_PORT_\d+_\w+=|_PORT=(tcp|udp)://`)

// cleanVariables prepares the PARLOR_* variables for kong. It trims them, since a
// file of them may have been saved with CRLF, and unsets empty ones, which compose
// files and unit files pass for each setting that was left blank.
//
// An unknown variable gets only a warning, because a script may use the prefix for its own.
func cleanVariables(app *kong.Application, warnings io.Writer) {
	known := slices.Concat(variablesOf(app.Node), packageVariables, []string{llmKeyVariable})
	for _, variable := range os.Environ() {
		name, value, _ := strings.Cut(variable, "=")
		if !strings.HasPrefix(name, envPrefix+"_") || serviceLink.MatchString(variable) {
			continue
		}
		value = strings.TrimSpace(value)
		// Unsetenv and Setenv fail only for an invalid name, and this name is in use.
		switch {
		case value == "":
			_ = os.Unsetenv(name)
		case slices.Contains(known, name):
			_ = os.Setenv(name, value)
		default:
			fmt.Fprintf(warnings, "parlor: ignoring %s, which is no setting%s\n", name, suggest(name, known))
		}
	}
}

// variablesOf lists the variables of a command and of all below it.
func variablesOf(command *kong.Node) (names []string) {
	for _, flag := range command.Flags {
		names = append(names, flag.Envs...)
	}
	for _, child := range command.Children {
		names = append(names, variablesOf(child)...)
	}
	return names
}
