package reversiv1

import (
	"time"

	"github.com/parlor/parlor/internal/compat/reversiclub"
)

type check struct {
	ID    string `json:"id"`
	Label string `json:"label"`
	Done  bool   `json:"done"`
}

func checksOf(test reversiclub.Test) []check {
	return []check{
		{"ping", "API キーを確かめる: GET /api/v1/test/ping", test.Has(reversiclub.Pinged)},
		{"list_games", "自分の試合を探す: GET /api/v1/games", test.Has(reversiclub.Listed)},
		{"rules", "ルールを読む: GET /api/v1/games/{id}/rules", test.Has(reversiclub.ReadRules)},
		{"poll", "局面を2回以上読む: GET /api/v1/games/{id}", test.Has(reversiclub.PolledAgain)},
		{"move", "合法手を打つ: POST /api/v1/games/{id}/move", test.Has(reversiclub.Moved)},
		{"finished", "status が finished になるのを見届ける", test.Has(reversiclub.SawFinish)},
	}
}

func (a *api) ping(c *call) error {
	a.club.MarkStep(c.Context(), c.caller.Player.ID, reversiclub.Pinged)
	return c.answer("ping", map[string]any{"ok": true, "username": c.caller.Player.Name, "server_time": a.stamp(time.Now())})
}

func (a *api) startTest(c *call) error {
	test, err := a.club.StartTest(c.Context(), c.caller.Player, c.caller.Limited)
	if err != nil {
		return err
	}
	return a.answerTest(c, test)
}

func (a *api) getTest(c *call) error {
	test, err := a.club.Store.Test(c.Context(), c.caller.Player.ID, c.param("run"))
	if err != nil {
		return err
	}
	return a.answerTest(c, test)
}

func (a *api) answerTest(c *call, test reversiclub.Test) error {
	status, err := a.club.TestStatus(c.Context(), test)
	if err != nil {
		return err
	}
	return c.answer("test", struct {
		ID        string  `json:"id"`
		MatchID   string  `json:"match_id"`
		Status    string  `json:"status"`
		Checks    []check `json:"checks"`
		Setup     setup   `json:"ai_setup"`
		CreatedAt stamp   `json:"created_at"`
	}{test.RoomID, test.RoomID, status, checksOf(test), a.setup(c, test.RoomID), a.stamp(test.CreatedAt)})
}
