package reversi

// What a square of the view's board holds, if it is not empty.
const (
	blackDisc = 1
	whiteDisc = -1
)

type view struct {
	Board      [8][8]int `json:"board"` // Board[0][1] is b1
	Discs      discs     `json:"discs"`
	ToMove     string    `json:"toMove"`
	LegalMoves []string  `json:"legalMoves"` // squares only: empty when a pass is due
	LastMove   *played   `json:"lastMove"`
	MoveCount  int       `json:"moveCount"`
}

type discs struct {
	Black int `json:"black"`
	White int `json:"white"`
}

type played struct {
	Move    string   `json:"move"`
	Color   string   `json:"color"`
	Flipped []string `json:"flipped"`
}

// applied holds the fields that Reversi adds to an action_applied event.
type applied struct {
	*played
	Discs discs `json:"discs"`
}

func (s *state) View() any {
	v := view{
		Discs:      s.discs(),
		ToMove:     colors[s.onTurn()],
		LegalMoves: s.Position.moves().names(),
		LastMove:   s.LastMove,
		MoveCount:  s.MoveCount,
	}
	black, white := s.byColor()
	for square := range black.each() {
		*v.cell(square) = blackDisc
	}
	for square := range white.each() {
		*v.cell(square) = whiteDisc
	}
	return &v
}

func (v *view) cell(square squares) *int { return &v.Board[square.index()/8][square.index()%8] }

// position converts the view's board to a position with the seat to move.
func (v *view) position(seat int) (p position) {
	for square := range (^squares(0)).each() {
		switch *v.cell(square) {
		case blackDisc:
			p.Mine |= square
		case whiteDisc:
			p.Theirs |= square
		}
	}
	if seat == 1 {
		return p.pass()
	}
	return p
}

func (s *state) byColor() (black, white squares) {
	if s.onTurn() == 0 {
		return s.Position.Mine, s.Position.Theirs
	}
	return s.Position.Theirs, s.Position.Mine
}

func (s *state) discs() discs {
	black, white := s.byColor()
	return discs{Black: black.count(), White: white.count()}
}
