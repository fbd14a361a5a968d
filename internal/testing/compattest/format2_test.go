//go:build e2e

package compattest

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// This folder holds so much that the race detector of "make test" would take too long over it.
func TestTheFolderOfFormat2StillOpens(t *testing.T) {
	c := newChecker(t)
	withFolder(t, format2, "", func(s *session, held *inventory) {
		checkWholeAndPlayOn(s, held)
		// The scripts' traffic lacks some fields that only a server with a history sends.
		for _, e := range s.exchanges {
			assert.NoError(s.t, c.check(e), "%s %s", e.Request.Method, e.Request.Path)
		}
	})
}
