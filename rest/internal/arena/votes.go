package arena

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/vote"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/wsproto"
)

const maxViewerIDRunes = 64

func (a *api) getVotes(c *call) error {
	feed, err := a.feed(c)
	if err != nil {
		return err
	}
	tally, err := a.Votes.VoteTally(c.Context(), feed.Header().ID)
	if err != nil {
		return err
	}
	return c.ok(object{"tally": tally, "a": tally.A, "b": tally.B})
}

func (a *api) vote(c *call) error {
	feed, err := a.feed(c)
	if err != nil {
		return err
	}
	var v vote.Vote
	if err := c.read(&v); err != nil {
		return err
	}
	v.MatchID, v.ViewerID, v.CreatedAt = feed.Header().ID, strings.TrimSpace(v.ViewerID), wsproto.TimeOf(time.Now())
	if err := checkVote(v, maxRoundsOf(feed.Header().Options)); err != nil {
		return err
	}
	err = a.Votes.CastVote(v)
	switch {
	case errors.Is(err, vote.ErrRepeated):
		return wsproto.Errorf(codeAlreadyVoted, "this viewer has already cast that vote")
	case errors.Is(err, vote.ErrTooLate):
		return wsproto.Errorf(agentarena.CodeBadRequest, "the match has finished, and takes no more votes")
	case err != nil:
		return err
	}
	tally, err := a.Votes.VoteTally(c.Context(), v.MatchID)
	if err != nil {
		return service.AfterChange(err)
	}
	return c.answer(http.StatusCreated, object{"vote": v, "tally": tally})
}

func checkVote(v vote.Vote, maxRounds int) error {
	switch {
	case v.ViewerID == "" || utf8.RuneCountInString(v.ViewerID) > maxViewerIDRunes || strings.ContainsFunc(v.ViewerID, unicode.IsControl):
		return decode.BadField("viewerId", "must be 1 to %d printable characters", maxViewerIDRunes)
	case !slices.Contains(vote.Sides[:], v.Side):
		return decode.BadField("side", `must be "A" or "B", not %.20q`, v.Side)
	case v.RoundNo != nil && (*v.RoundNo < 1 || *v.RoundNo > maxRounds):
		return decode.BadField("roundNo", "must be from 1 to %d, not %d", maxRounds, *v.RoundNo)
	}
	return nil
}
