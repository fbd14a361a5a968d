package native

import "net/http"

func (a api) getAchievements(c *call) error {
	p, err := a.Players.Find(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	report, err := a.Achievements.Of(c.Context(), p.ID)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, report)
}
