package lobby

import (
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/service/player"
)

func TestMadeUpViewersAreBoundedAndForgotten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		attendance := NewAttendance(new(player.Presence))
		for viewer := range maxViewersPerRoom + 5 {
			attendance.Watch("crowded", strconv.Itoa(viewer))
		}
		assert.Equal(t, maxViewersPerRoom, attendance.Pollers("crowded"))
		for viewer := range maxViewers {
			attendance.Watch(strconv.Itoa(viewer%100), strconv.Itoa(viewer))
		}
		assert.Equal(t, maxViewers, attendance.total)

		<-time.After(viewerTTL - time.Second)
		attendance.Watch("crowded", "7")
		<-time.After(time.Second)
		assert.Equal(t, 1, attendance.Pollers("crowded"), "a known viewer is renewed even when there is no room for more")
		assert.Equal(t, 1, attendance.total)
		assert.Len(t, attendance.viewers, 1)
	})
}
