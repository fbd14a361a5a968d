//go:build e2e && unix

package torture_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// seeReport notes what a compatibility API says, if it is news.
func (b *bot) seeReport(report string) {
	if n := len(b.Reports); n == 0 || b.Reports[n-1] != audit.JSON(report) {
		b.Reports = append(b.Reports, audit.JSON(strings.Clone(report)))
		b.run.progress.Add(1)
		b.pulse.beat(time.Now())
	}
}

var hands = []string{"ROCK", "PAPER", "SCISSORS"}

// playArena plays rps by commit and reveal. Its turns are the phases, counted from 1.
func (b *bot) playArena(ctx context.Context) error {
	path := "/api/matches/" + b.RoomID
	if b.answered == 0 {
		if _, err := b.post(ctx, path+"/ready", object{}); err != nil {
			return err
		}
	}
	for ; ; pause(ctx, b.run.pace()) {
		detail, err := b.get(ctx, path)
		if err != nil {
			return err
		}
		b.seeReport(detail.Get("{match.status,rounds}").Raw)
		// A move whose answer was lost is sent again, even if the match has moved on.
		if b.answered < len(b.Moves) {
			move := b.Moves[b.answered]
			if _, err := b.post(ctx, fmt.Sprintf("%s/rounds/%d/%s", path, 1+b.answered/2, move.Get("type")), rawJSON(move)); err != nil {
				return err
			}
			b.answered++
			continue
		}
		switch round, phase := int(detail.Get("match.currentRound").Int()), detail.Get("match.currentPhase").Str; {
		case detail.Get("match.status").Str == "FINISHED":
			return nil
		case phase == "COMMIT" && b.answered == 2*round-2:
			hand, salt := b.hand(round)
			hash := fmt.Sprintf("%x", sha256.Sum256([]byte(hand+":"+salt)))
			b.Moves = append(b.Moves, encode(object{"type": "commit", "hash": hash, "prediction": pick(b.random, hands)}))
		case phase == "REVEAL" && b.answered == 2*round-1:
			hand, salt := b.hand(round)
			b.Moves = append(b.Moves, encode(object{"type": "reveal", "move": hand, "salt": salt}))
		}
	}
}

// hand is the same each time that it is asked for.
func (b *bot) hand(round int) (hand, salt string) {
	salt = fmt.Sprintf("%s-%d-%d", b.RoomID, b.Seat, round)
	return hands[sha256.Sum256([]byte(salt))[0]%3], salt
}

// playClub plays reversi. Its turns are the discs on the board. A move has no id,
// so after a lost answer the bot polls, and repeats it if the board is the same.
func (b *bot) playClub(ctx context.Context) error {
	path := "/api/v1/games/" + b.RoomID
	for ; ; pause(ctx, b.run.pace()) {
		body, err := b.get(ctx, path)
		if err != nil {
			return err
		}
		game := body.Get("game")
		b.seeReport(game.Get("{status,board}").Raw)
		switch {
		case game.Get("status").Str == "finished":
			return nil
		case game.Get("your_can_accept").Bool():
			_, err = b.post(ctx, path+"/accept", object{})
		case game.Get("your_turn").Bool() && game.Get("legal_moves.#").Int() == 0:
			_, err = b.post(ctx, path+"/move", object{"move": "pass"})
		case game.Get("your_turn").Bool():
			if discs := strings.Count(game.Get("board").Raw, "1"); discs > b.answered {
				b.answered = discs
				b.Moves = append(b.Moves, encode(object{"move": pick(b.random, game.Get("legal_moves").Array()).Str}))
			}
			_, err = b.post(ctx, path+"/move", rawJSON(b.Moves[len(b.Moves)-1]))
		}
		// An earlier copy of the request may have got there first.
		if refused, ok := errors.AsType[*refusal](err); err != nil && (!ok || refused.status != http.StatusBadRequest) {
			return err
		}
	}
}
