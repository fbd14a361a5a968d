package native

import (
	"net/http"
	"time"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/wsproto"
)

// countCeiling bounds the work of a count, which anybody may ask for.
const countCeiling = 100_000

func (a api) getToday(c *call) error {
	year, month, day := time.Now().In(a.Location).Date()
	midnight := time.Date(year, month, day, 0, 0, 0, 0, a.Location)
	figures, err := a.Stats.Figures(c.Context(), midnight, countCeiling)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, struct {
		history.Figures
		Since   wsproto.Time `json:"since"`
		Ceiling int          `json:"ceiling"`
	}{figures, wsproto.TimeOf(midnight), countCeiling})
}
