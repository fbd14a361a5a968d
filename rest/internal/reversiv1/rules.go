package reversiv1

import (
	"fmt"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/wsproto"
)

// terms are the rules that a booking chooses.
type terms struct {
	MoveTimeoutSec wsproto.Seconds `json:"move_timeout_sec"`
	WinsToLead     int             `json:"wins_to_lead"`
	Policy         string          `json:"illegal_move_policy"`
	PolicyLabel    string          `json:"illegal_move_policy_label"`
	PolicyForfeits bool            `json:"illegal_move_forfeit"`
}

var policyLabels = map[string]string{
	wsproto.IllegalMoveReject:  "非法手は拒否（再送）",
	wsproto.IllegalMoveForfeit: "非法手は即負け",
}

func termsOf(m *reversiclub.Match) terms {
	policy := m.Options.IllegalMove
	t := terms{m.Options.TurnSec, winsToLead(m), policy, policyLabels[policy], policy == wsproto.IllegalMoveForfeit}
	if clock := m.Options.Clock; clock != nil {
		t.MoveTimeoutSec = clock.InitialSec
	}
	return t
}

// winsToLead is 0 in a series that no lead ends.
func winsToLead(m *reversiclub.Match) int {
	if series := m.Options.Series; series != nil {
		return series.LeadBy
	}
	return 1
}

type rules struct {
	Format string `json:"format"`
	terms
	ReadyTTLSec        float64 `json:"ready_ttl_sec"`
	AlternatingColors  bool    `json:"alternating_colors"`
	TimeoutForfeit     bool    `json:"timeout_forfeit"`
	NoShowForfeit      bool    `json:"no_show_forfeit"`
	DisconnectForfeit  bool    `json:"disconnect_forfeit"`
	AcceptanceRequired bool    `json:"acceptance_required"`
	YourFirstColor     string  `json:"your_first_round_color"`
	Description        string  `json:"description"`
}

func rulesFor(m *reversiclub.Match, seat int) rules {
	format, description := formatOf(m.Options.Series)
	r := rules{
		Format: format, terms: termsOf(m), ReadyTTLSec: reversiclub.ReadyTTL.Seconds(), AlternatingColors: m.Options.Series != nil,
		TimeoutForfeit: true, DisconnectForfeit: true, NoShowForfeit: m.Source != wsproto.SourceQueue,
		AcceptanceRequired: m.Source == wsproto.SourceChallenge && !m.Players[0].House && !m.Players[1].House,
		YourFirstColor:     colorOf(seat, 0),
	}
	r.Description = description + describeTime(m.Options) + policyDescriptions[r.Policy]
	return r
}

// formatOf also names the formats that other APIs can give a room.
func formatOf(series *wsproto.Series) (name, description string) {
	const swap = "黒と白は1局ごとに交代します。"
	switch {
	case series == nil:
		return "single_game", "1局だけの勝負です。"
	case series.LeadBy == 0:
		return "fixed_games", fmt.Sprintf("%d局打ち、勝ち数の多い側が勝者です。", series.Games) + swap
	case series.LeadBy == 2:
		name = "lead_by_two"
	default:
		name = "lead_by_n"
	}
	return name, fmt.Sprintf("勝ち数の差が%dに開くと決着します（最長%d局）。", series.LeadBy, series.MaxGames) + swap
}

func describeTime(options wsproto.Options) string {
	if clock := options.Clock; clock != nil {
		return fmt.Sprintf("持ち時間は1局%v秒で、1手ごとに%v秒増えます。", clock.InitialSec, clock.IncrementSec)
	}
	return fmt.Sprintf("着手の制限は毎手%v秒です。", options.TurnSec)
}

var policyDescriptions = map[string]string{
	wsproto.IllegalMoveReject:  "打てない手は差し戻され、同じ締切までに打ち直せます。",
	wsproto.IllegalMoveForfeit: "打てない手を送ると、その局を落とします。",
}

func (a *api) getRules(c *call, m *reversiclub.Match, seat int) error {
	a.club.MarkStepsIn(c.Context(), m, reversiclub.ReadRules)
	r := rulesFor(m, seat)
	return c.answer("match", struct {
		MatchID string `json:"match_id"`
		overview
		YourSide       string `json:"your_side"`
		YourFirstColor string `json:"your_first_round_color"`
		Rules          rules  `json:"rules"`
	}{m.ID, a.overview(m), sideOf(m, seat), r.YourFirstColor, r})
}
