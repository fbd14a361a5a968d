package xianqi

import "strings"

type view struct {
	Version      int               `json:"version"`
	Phase        phase             `json:"phase"`
	Players      [seats]playerView `json:"players"`
	Turn         turnView          `json:"turn"`
	Decision     *decision         `json:"decision"`
	PillarGroups []pillarGroup     `json:"pillar_groups"`
	Reveal       reveal            `json:"reveal"`
	ChipDeltas   []chipDelta       `json:"chip_delta_by_seat"` // empty until the end
}

type playerView struct {
	Seat      int `json:"seat"`
	HandCount int `json:"hand_count"`
	Pillars   int `json:"captured_pillar_count"`
}

type turnView struct {
	CurrentSeat *int       `json:"current_seat"`
	RoundIndex  int        `json:"round_index"`
	RoundKind   int        `json:"round_kind"`
	LastCombo   *lastCombo `json:"last_combo"`
	Plays       []playView `json:"plays"`
}

type lastCombo struct {
	OwnerSeat int         `json:"owner_seat"`
	Power     int         `json:"power"`
	Cards     []cardCount `json:"cards"`
}

type playView struct {
	Seat         int         `json:"seat"`
	Power        int         `json:"power"`
	Cards        []cardCount `json:"cards,omitempty"`
	CoveredCount int         `json:"covered_count,omitempty"`
}

type pillarGroup struct {
	RoundIndex int        `json:"round_index"`
	RoundKind  int        `json:"round_kind"`
	WinnerSeat int        `json:"winner_seat"`
	Plays      []playView `json:"plays"`
}

type decision struct {
	Seat        int    `json:"seat"`
	Context     string `json:"context"`
	StartedAtMs int64  `json:"started_at_ms"`
	TimeoutAtMs *int64 `json:"timeout_at_ms"`
}

type shownAction struct {
	Type         string      `json:"type"`
	PayloadCards []cardCount `json:"payload_cards,omitempty"`
	Power        *int        `json:"power,omitempty"`
	CoveredCount int         `json:"covered_count,omitempty"`
}

type seatView struct {
	Hand         map[string]int8 `json:"hand"`
	Covered      map[string]int8 `json:"covered"`
	LegalActions legalActions    `json:"legal_actions"`
}

type legalActions struct {
	Seat    int      `json:"seat"`
	Actions []option `json:"actions"`
}

func (s *state) View() any { return s.view() }

func (s *state) view() view {
	v := view{
		Version: s.Version, Phase: s.Phase, Reveal: s.Reveal, ChipDeltas: []chipDelta{},
		Turn:         turnView{RoundIndex: len(s.PillarGroups), RoundKind: s.Plays.kind(), Plays: s.Plays.view()},
		PillarGroups: make([]pillarGroup, len(s.PillarGroups)),
	}
	pillars := s.pillars()
	for seat, hand := range s.Hands {
		v.Players[seat] = playerView{seat, hand.size(), pillars[seat]}
	}
	for i, t := range s.PillarGroups {
		v.PillarGroups[i] = pillarGroup{i, t.kind(), t.best().Seat, t.view()}
	}
	if len(s.Plays) > 0 {
		best := s.Plays.best()
		v.Turn.LastCombo = &lastCombo{best.Seat, best.Power, best.Cards.list()}
	}
	if s.Phase.hasDecision() {
		v.Decision = s.decision()
		v.Turn.CurrentSeat = &v.Decision.Seat
	} else {
		v.ChipDeltas = chipDeltas(pillars, s.Reveal.Relations)
	}
	return v
}

func (s *state) decision() *decision {
	d := &decision{Seat: s.Seat, Context: strings.ToUpper(string(s.Phase)), StartedAtMs: s.StartedAtMs}
	if s.TurnTime > 0 {
		d.TimeoutAtMs = new(s.StartedAtMs + s.TurnTime.Milliseconds())
	}
	return d
}

func (t trick) view() []playView {
	views := make([]playView, len(t))
	for i, p := range t {
		views[i] = playView{Seat: p.Seat, Power: p.Power}
		if p.covered() {
			views[i].CoveredCount = p.Cards.size()
		} else {
			views[i].Cards = p.Cards.list()
		}
	}
	return views
}

func (s *state) SeatView(seat int) any {
	var covered pile
	for _, cover := range s.covers(seat) {
		covered = covered.plus(*cover)
	}
	v := seatView{s.Hands[seat].counts(), covered.counts(), legalActions{seat, []option{}}}
	if s.Phase.hasDecision() && seat == s.Seat {
		v.LegalActions.Actions = s.options()
	}
	return v
}

// covers returns a pointer to each pile that the seat has played face down.
func (s *state) covers(seat int) (covers []*pile) {
	for _, t := range s.tricks() {
		for i, p := range t {
			if p.Seat == seat && p.covered() {
				covers = append(covers, &t[i].Cards)
			}
		}
	}
	return covers
}
