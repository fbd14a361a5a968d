package rps

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
)

// play is what a seat did in a round. It becomes public when the round resolves.
type play struct {
	Hash string `json:"hash,omitempty"`
	// Move and Salt are set only if they match the hash.
	Move move   `json:"move,omitempty"`
	Salt string `json:"salt,omitempty"`

	CommittedAt   string `json:"committedAt,omitempty"`
	RevealedAt    string `json:"revealedAt,omitempty"`
	CommitTimeout bool   `json:"commitTimeout"`
	RevealTimeout bool   `json:"revealTimeout"`
	Mismatch      bool   `json:"mismatch"`
}

func (p play) committed() bool { return p.Hash != "" }

func (p play) revealed() bool { return p.RevealedAt != "" }

// thrown reports whether the seat sent its move with a throw action, and the game
// has yet to reveal it on the seat's behalf.
func (p play) thrown() bool { return p.Move != "" && !p.revealed() }

func (p play) faulted() bool { return p.CommitTimeout || p.RevealTimeout || p.Mismatch }

func (p *play) reveal(m move, salt, now string) {
	p.RevealedAt = now
	p.Mismatch = hashOf(m, salt) != p.Hash
	if !p.Mismatch {
		p.Move, p.Salt = m, salt
	}
}

// hand is a play together with the seat's prediction, which never becomes public.
type hand struct {
	play
	Prediction move `json:"prediction,omitempty"`
}

func committedHand(hash string, prediction move, now string) hand {
	return hand{play{Hash: hash, CommittedAt: now}, prediction}
}

func thrownHand(m, prediction move, now string, random *rand.Rand) hand {
	salt := fmt.Sprintf("%016x%016x", random.Uint64(), random.Uint64())
	h := committedHand(hashOf(m, salt), prediction, now)
	h.Move, h.Salt = m, salt
	return h
}

func hashOf(m move, salt string) string {
	sum := sha256.Sum256([]byte(string(m) + ":" + salt))
	return hex.EncodeToString(sum[:])
}
