package headroom

import (
	"os"
	"path/filepath"
	"runtime"
	"time"
)

const (
	// slowSync is the length of an fsync from which a second thread gains more than it costs.
	slowSync = 2 * time.Millisecond
	// syncSamples must all be slow, since any disk is slow now and then.
	syncSamples = 3
)

// SpareThreadIfSlow lets a process on one core work while it waits for the disk that holds dir.
//
// With GOMAXPROCS at 1, a goroutine in a system call keeps all others waiting until the
// runtime notices, which can take 10 ms. So nothing is read or sent during most fsyncs. A
// second thread mends that, but costs CPU in handing work over, so a fast disk gets none.
//
// It does nothing if GOMAXPROCS is set. The setting is the whole process's, so only a
// command should call it.
func SpareThreadIfSlow(dir string) { spareThread(dir, slowSync) }

func spareThread(dir string, slow time.Duration) {
	if os.Getenv("GOMAXPROCS") != "" || runtime.GOMAXPROCS(0) > 1 {
		return
	}
	if syncsSlowly(dir, slow) {
		runtime.GOMAXPROCS(2)
	}
}

// syncsSlowly reports false if it cannot tell.
func syncsSlowly(dir string, slow time.Duration) bool {
	// The name is fixed, so that a process that is killed here leaves no file for good.
	file, err := os.Create(filepath.Join(dir, "sync-test"))
	if err != nil {
		return false
	}
	defer os.Remove(file.Name())
	defer file.Close()
	for range syncSamples {
		if _, err := file.WriteString("."); err != nil {
			return false
		}
		began := time.Now()
		err := file.Sync()
		if err != nil || time.Since(began) < slow {
			return false
		}
	}
	return true
}
