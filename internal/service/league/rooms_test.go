package league_test

import (
	"context"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// interloper lets something happen in the middle of a report: after its results have been
// read, and before its rooms are.
type interloper struct {
	league.Store
	meanwhile func()
}

func (i interloper) Faults(ctx context.Context, leagueID string) ([]league.Fault, error) {
	i.meanwhile()
	return i.Store.Faults(ctx, leagueID)
}

func (w *world) firstMatch(leagues *league.Service, id string) league.Match {
	report, err := leagues.Report(w.Context(), id, league.Viewer{}, league.Excerpt{})
	require.NoError(w, err)
	return report.Rounds[0].Matches[0]
}

func TestAMatchThatEndsDuringAReportIsShownAsItWasJustBefore(t *testing.T) {
	for want, ready := range map[wsproto.Status][]string{wsproto.StatusWaiting: {"a"}, wsproto.StatusActive: {"a", "b"}} {
		t.Run(string(want), func(t *testing.T) {
			inWorld(t, func(w *world) {
				id := w.fill(league.Contact{})
				synctest.Wait()
				before := w.firstMatch(w.leagues, id)
				for _, playerID := range ready {
					_, err := w.hub.Do(w.Context(), room.Command{Verb: room.Ready, RoomID: *before.RoomID, PlayerID: playerID})
					require.NoError(w, err)
				}
				withdrawing := interloper{w.disk, func() {
					require.NoError(w, w.leagues.Withdraw(w.Context(), id, "b"))
					synctest.Wait()
				}}
				during := w.firstMatch(league.NewService(withdrawing, w.hub, nil, slog.New(slog.DiscardHandler), 1), id)
				assert.Equal(w, want, during.Status)
				assert.Equal(w, before.RoomID, during.RoomID)

				after := w.firstMatch(w.leagues, id)
				assert.Equal(w, wsproto.StatusFinished, after.Status)
				assert.Equal(w, []int{3, 0}, after.Points)
			})
		})
	}
}

func TestARoomThatFailsToOpenIsTriedAgainWhileTheOthersAreLive(t *testing.T) {
	inWorld(t, func(w *world) {
		w.spec.Options = []byte(`{"readySec":600}`)
		w.disk.writesLeft.Store(1)
		w.fill(league.Contact{})
		parlortest.Advance(2 * time.Minute)
		require.Equal(w, 1, w.hub.LiveCount())

		w.disk.writesLeft.Store(1 << 30)
		parlortest.Advance(5 * time.Second)
		assert.Equal(w, 2, w.hub.LiveCount())
		assert.Equal(w, []string{"0s [start 1]"}, w.announced)
	})
}
