package league_test

import (
	"context"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
)

// reportCounter counts the fault reports that are read from a store.
type reportCounter struct {
	league.Store
	read int
}

func (c *reportCounter) LeagueFaultReports(ctx context.Context, leagueID, playerID string) ([]wsproto.FaultReport, error) {
	reports, err := c.Store.LeagueFaultReports(ctx, leagueID, playerID)
	c.read += len(reports)
	return reports, err
}

func TestAReaderOfALeagueLoadsOnlyTheFaultReportsThatItMaySee(t *testing.T) {
	inWorld(t, func(w *world) {
		w.spec.CreatedBy = "a"
		created, err := w.leagues.Create(w.spec)
		require.NoError(w, err)
		for _, id := range []string{"a", "b", "c"} {
			require.NoError(w, w.disk.SaveFaultReport(wsproto.FaultReport{Actor: wsproto.Actor{RoomID: "room", PlayerID: id}}, created.ID))
		}
		for viewer, want := range map[league.Viewer]int{{}: 0, {PlayerID: "d"}: 0, {PlayerID: "b"}: 1, {PlayerID: "a"}: 3, {Admin: true}: 3} {
			counter := &reportCounter{Store: w.disk}
			_, err := league.NewService(counter, w.hub, nil, slog.New(slog.DiscardHandler), 1).Report(w.Context(), created.ID, viewer, league.Excerpt{})
			require.NoError(w, err)
			assert.Equal(w, want, counter.read, "%+v", viewer)
		}
	})
}
