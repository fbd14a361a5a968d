package engine

import "fmt"

// Rejection codes that suit many games. A game may use others.
const (
	CodeInvalid       = "ACTION_INVALID"     // the action is incomplete or of the wrong shape
	CodeIllegal       = "ACTION_ILLEGAL"     // it breaks a rule that has no code of its own
	CodeUnsupported   = "ACTION_UNSUPPORTED" // the game has no such type of action
	CodeNotPlayerTurn = "ACTION_NOT_PLAYER_TURN"
	CodeOutOfRange    = "ACTION_OUT_OF_RANGE"
	CodeCellOccupied  = "ACTION_CELL_OCCUPIED"
	CodeNoPiece       = "ACTION_NO_PIECE"
	CodeCaptureSelf   = "ACTION_CAPTURE_SELF"
	CodeCardNotOwned  = "ACTION_CARD_NOT_OWNED"
)

// Rejection is the error for an action that the rules refuse.
type Rejection struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// Reject returns a [*Rejection]. The message tells a bot's author what to fix.
func Reject(code, format string, args ...any) error {
	return &Rejection{Code: code, Message: fmt.Sprintf(format, args...)}
}

func (r *Rejection) Error() string { return r.Code + ": " + r.Message }
