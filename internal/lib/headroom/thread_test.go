package headroom

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOnlyOneCoreWithASlowDiskGetsASecondThread(t *testing.T) {
	// Every fsync takes at least anyDisk, and none takes noDisk.
	const anyDisk, noDisk = 0, time.Hour
	dir := t.TempDir()
	for name, c := range map[string]struct {
		dir, setting  string
		slow          time.Duration
		before, after int
	}{
		"a slow disk":           {dir, "", anyDisk, 1, 2},
		"a fast disk":           {dir, "", noDisk, 1, 1},
		"several cores":         {dir, "", anyDisk, 4, 4},
		"an operator's setting": {dir, "1", anyDisk, 1, 1},
		"a missing folder":      {filepath.Join(dir, "missing"), "", anyDisk, 1, 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("GOMAXPROCS", c.setting)
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(c.before))
			spareThread(c.dir, c.slow)
			assert.Equal(t, c.after, runtime.GOMAXPROCS(0))
			left, err := os.ReadDir(dir)
			require.NoError(t, err)
			assert.Empty(t, left)
		})
	}
}
