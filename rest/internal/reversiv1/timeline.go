package reversiv1

import (
	"cmp"
	"fmt"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/wsproto"
)

const labelIllegal = "非法手"

var labels = map[string]string{
	reversiclub.Black:            "黒",
	reversiclub.White:            "白",
	"normal":                     "終局",
	engine.ReasonTimeout:         "時間切れ",
	engine.ReasonIllegalMove:     labelIllegal,
	engine.ReasonResignation:     "投了",
	reversiclub.ReasonDisconnect: "切断",
	reversiclub.ReasonMatchWon:   "勝ち越し",
	wsproto.ReasonNoShow:         "不参加",
	wsproto.ReasonNotAccepted:    "了承期限切れ",
	wsproto.ReasonWithdrawn:      "取り下げ",
	wsproto.ReasonDeclined:       "辞退",
	wsproto.ReasonExpired:        "相手なし",
	wsproto.ReasonAborted:        "中止",
}

// labelOf is the Japanese for a colour or a reason.
func labelOf(name string) string { return cmp.Or(labels[name], name) }

// entry is one thing that happened in a match.
type entry struct {
	Type   string `json:"type"`
	At     stamp  `json:"at"`
	Round  int    `json:"round,omitempty"`
	Label  string `json:"label"`
	Detail string `json:"detail"`
}

func (a *api) timeline(m *reversiclub.Match, rounds []reversiclub.Round) (entries []entry) {
	// What has not happened has no time, and no entry.
	add := func(kind string, at time.Time, round int, label, detail string) {
		if !at.IsZero() {
			entries = append(entries, entry{kind, a.stamp(at), round, label, detail})
		}
	}
	name := func(seat int) string { return m.Players[seat].Name }
	outcome := func(reason string, winner int) string {
		if winner == reversiclub.Nobody {
			return labelOf(reason) + "、勝者なし"
		}
		return labelOf(reason) + "、勝者は " + name(winner)
	}

	pairing := name(m.Maker) + " 対 " + name(1-m.Maker)
	add("match_scheduled", m.CreatedAt.Time, 0, "試合予約", pairing+"、"+*a.stamp(m.ScheduledAt)+" から")
	add("match_accepted", m.AcceptedAt, 0, "了承", pairing)
	add("match_start", m.StartedAt, 0, "マッチ開始", pairing)
	for _, r := range rounds {
		add("round_start", r.StartedAt, r.Number, fmt.Sprintf("第%d局 開始", r.Number), "黒 "+name(r.Black)+"、白 "+name(1-r.Black))
		for _, move := range r.Attempts {
			who := fmt.Sprintf("%s（%s）", name(move.Seat), labelOf(colorOf(move.Seat, r.Black)))
			if move.Refused {
				add("illegal_move", move.At, r.Number, labelIllegal, who+": "+move.Notation)
			} else {
				add("move", move.At, r.Number, move.Notation, who)
			}
		}
		add("round_end", r.EndedAt, r.Number, fmt.Sprintf("第%d局 終了", r.Number), outcome(r.EndReason, r.Winner))
	}
	if m.Status == wsproto.StatusFinished {
		add("match_end", m.UpdatedAt, 0, "マッチ終了", fmt.Sprintf("%s（%d-%d）", outcome(m.EndReason, m.Winner), m.Wins[m.Maker], m.Wins[1-m.Maker]))
	}
	return entries
}
