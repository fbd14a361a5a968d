package headroom

import (
	"runtime"
	"runtime/debug"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

var kept []byte

// percentAfter allocates, lets time pass, and returns the collector's setting.
func percentAfter(bytes int, d time.Duration) int {
	synctest.Wait()
	kept = make([]byte, bytes)
	runtime.GC()
	<-time.After(d)
	synctest.Wait()
	return currentPercent()
}

func TestOnlyASmallAndBusyHeapGetsHeadroom(t *testing.T) {
	t.Setenv("GOGC", "")
	synctest.Test(t, func(t *testing.T) {
		go Keep(t.Context())
		assert.Equal(t, 100, percentAfter(1, interval), "idle")
		assert.InDelta(t, 400, percentAfter(headroomBytes/4, interval), 50, "busy")
		assert.Equal(t, 100, percentAfter(2*headroomBytes, interval), "large")
		assert.InDelta(t, 400, percentAfter(headroomBytes/4, interval), 50, "small again")
		assert.Equal(t, 100, percentAfter(1, calmTime), "calm")
	})
}

func TestAHeapThatGrowsLosesItsHeadroomAtOnce(t *testing.T) {
	t.Setenv("GOGC", "")
	synctest.Test(t, func(t *testing.T) {
		go Keep(t.Context())
		assert.InDelta(t, 400, percentAfter(headroomBytes/4, interval), 50)
		assert.Equal(t, 100, percentAfter(2*headroomBytes, interval/10))
	})
}

func TestAnOperatorsSettingIsLeftAlone(t *testing.T) {
	t.Setenv("GOGC", "100")
	synctest.Test(t, func(t *testing.T) {
		go Keep(t.Context())
		assert.Equal(t, 100, percentAfter(headroomBytes/4, interval))
	})
}

func TestAProgramsOwnSettingIsLeftAlone(t *testing.T) {
	t.Setenv("GOGC", "")
	defer debug.SetGCPercent(debug.SetGCPercent(50))
	synctest.Test(t, func(t *testing.T) {
		go Keep(t.Context())
		assert.Equal(t, 50, percentAfter(headroomBytes/4, interval))
	})
}
