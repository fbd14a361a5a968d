// Package syspath finds the user's home folder and the running program, also where
// package os alone would not.
package syspath

import (
	"cmp"
	"os"
	"os/user"
)

// Home returns the user's home folder, or "". HOME names it if it is set, on Windows too.
// A service often runs without HOME, and then gets the folder of its account.
func Home() string {
	systemHome, _ := os.UserHomeDir()
	if home := cmp.Or(os.Getenv("HOME"), systemHome); home != "" {
		return home
	}
	account, err := user.Current()
	if err != nil {
		return ""
	}
	return account.HomeDir
}

// Executable returns a path by which this process can start its own program again. It
// prefers Linux's link, which still works when an upgrade has replaced the file.
func Executable() (string, error) {
	const link = "/proc/self/exe"
	if _, err := os.Stat(link); err != nil {
		return os.Executable()
	}
	return link, nil
}
