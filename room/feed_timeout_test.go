package room_test

import (
	"context"
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func TestAWaitForATimeoutOutlastsMovesAndEndsWithTheMatch(t *testing.T) {
	inWorld(t, func(w *world) {
		m := w.begin("tic_tac_toe", 2, `{"series":{"games":3},"turnSec":5}`)
		feed := m.feed()
		timeouts, ended := make(chan wsproto.Event, 2), make(chan error, 1)
		go func() {
			for since := 0; ; {
				timeout, err := feed.NextTimeout(context.Background(), since)
				if err != nil {
					ended <- err
					return
				}
				since = timeout.Sequence
				timeouts <- timeout
			}
		}()
		m.mark(4, 0)
		w.pass(time.Second)
		assert.Empty(w, timeouts)

		w.pass(4 * time.Second)
		require.Len(w, timeouts, 1, "it is reported while the series goes on")
		first := <-timeouts
		assert.Equal(w, wsproto.TypeTurnTimedOut, first.Type)
		soon, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_, err := feed.NextTimeout(soon, first.Sequence)
		require.ErrorIs(w, err, context.DeadlineExceeded)

		m.must(room.Resign, 0)
		require.ErrorIs(w, <-ended, io.EOF)
		again, err := feed.NextTimeout(context.Background(), 0)
		require.NoError(w, err)
		assert.Equal(w, first, again)
	})
}
