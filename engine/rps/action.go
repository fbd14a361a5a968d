package rps

import (
	"regexp"
	"slices"

	"github.com/parlor/parlor/engine"
)

const (
	codeInvalidMove       = "INVALID_MOVE"
	codeInvalidSalt       = "INVALID_SALT"
	codeInvalidHash       = "INVALID_HASH_FORMAT"
	codeInvalidPrediction = "INVALID_PREDICTION"
	codeRoundNotActive    = "ROUND_NOT_ACTIVE"
)

// move is one of moves, or empty for none.
type move string

// moves is a cycle in which each move beats the one before it.
var moves = []move{"ROCK", "PAPER", "SCISSORS"}

func (m move) valid() bool { return slices.Contains(moves, m) }

// counter returns the move that beats m.
func (m move) counter() move { return moves[(slices.Index(moves, m)+1)%len(moves)] }

const (
	typeCommit = "commit"
	typeReveal = "reveal"
	typeThrow  = "throw"
)

var (
	phaseOfType = map[string]string{typeCommit: phaseCommit, typeThrow: phaseCommit, typeReveal: phaseReveal}
	validHash   = regexp.MustCompile(`^[0-9a-f]{64}$`)
	validSalt   = regexp.MustCompile(`^[!-~]{16,64}$`)
)

type action struct {
	Type       string `json:"type"`
	Hash       string `json:"hash,omitempty"`
	Move       move   `json:"move,omitempty"`
	Salt       string `json:"salt,omitempty"`
	Prediction *move  `json:"prediction,omitempty"`
}

func (a action) prediction() move {
	if a.Prediction == nil {
		return ""
	}
	return *a.Prediction
}

func (a action) checkPhase(phase string) error {
	switch wanted, known := phaseOfType[a.Type]; {
	case !known:
		return engine.Reject(engine.CodeUnsupported, "type must be commit, reveal or throw, not %.20q", a.Type)
	case wanted != phase:
		return engine.Reject(codeRoundNotActive, "a %s belongs in the %s phase, and this is the %s phase", a.Type, wanted, phase)
	}
	return nil
}

func (a action) checkFields() error {
	commit, reveal := a.Type == typeCommit, a.Type == typeReveal
	switch {
	case commit && a.Hash == "":
		return engine.Reject(engine.CodeInvalid, "the action lacks hash")
	case !commit && a.Move == "":
		return engine.Reject(engine.CodeInvalid, "the action lacks move")
	case reveal && a.Salt == "":
		return engine.Reject(engine.CodeInvalid, "the action lacks salt")
	case commit && !validHash.MatchString(a.Hash):
		return engine.Reject(codeInvalidHash, "hash must be 64 lower-case hex digits: the SHA-256 of MOVE:SALT")
	case !commit && !a.Move.valid():
		return engine.Reject(codeInvalidMove, "move must be ROCK, PAPER or SCISSORS, not %.20q", a.Move)
	case reveal && !validSalt.MatchString(a.Salt):
		return engine.Reject(codeInvalidSalt, "salt must be 16 to 64 printable ASCII characters, with no spaces")
	case !reveal && a.Prediction != nil && !a.Prediction.valid():
		return engine.Reject(codeInvalidPrediction, "prediction must be ROCK, PAPER or SCISSORS, not %.20q", *a.Prediction)
	}
	return nil
}
