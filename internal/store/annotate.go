package store

import "fmt"

// annotate adds what was being done to an error that is about to leave the package. It
// returns nil if there is no error.
func annotate(doing string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", doing, err)
}
