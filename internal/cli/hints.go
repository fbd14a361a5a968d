package cli

import (
	"os"
	"path/filepath"

	"github.com/parlor/parlor/internal/cli/bot/command"
)

// Program names parlor in a command that is printed for pasting. It is the name
// by which it was called, such as bin/parlor in a checkout.
func Program() string {
	if filepath.Base(os.Args[0]) == "parlor" {
		return command.Quote(os.Args[0])
	}
	return "parlor"
}
