package agentarena

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/compat/agentarena/qualifier"
	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// QualificationTag marks the rooms in which agents qualify. They are not matches.
const QualificationTag = "qualification"

const (
	// qualificationOptions leave time to play by hand, whatever the server's defaults.
	qualificationOptions = `{"winScore":2,"maxRounds":5,"intervalSec":0,"commitSec":600,"readySec":600,
		"illegalMove":"reject","series":null}`
	winsToPass    = 2
	roundLimit    = 5
	candidateSeat = 0
	// botWait bounds the wait for the house bot, which moves at once unless the server is failing.
	botWait = 30 * time.Second

	shortCooldown           = time.Minute
	longCooldown            = 24 * time.Hour
	failuresForLongCooldown = 5
)

// Qualify opens a room against a house bot, and returns its id.
func (s *Service) Qualify(ctx context.Context, p player.Player, difficulty string, limited bool) (string, error) {
	if !slices.Contains(qualifier.Difficulties, difficulty) {
		return "", decode.BadField("difficulty", "must be one of %s, not %.40q", strings.Join(qualifier.Difficulties, ", "), difficulty)
	}
	if err := s.abortOverlongAttempt(ctx, p.ID); err != nil {
		return "", err
	}
	now, err := s.Situation(ctx, p.ID)
	if err != nil {
		return "", err
	}
	if now.Status != Registered {
		return "", now.Refusal(CodeInvalidState, "begin a qualification")
	}
	if wait := time.Until(now.Qualification.retryAt()); wait > 0 {
		return "", ratelimit.Refusal(wait, CodeQualCooldown, "the last qualification failed; the next may begin in %v", wait.Round(time.Second))
	}
	// The id is derived from the attempt's number, so of two requests at once only one makes a room.
	digest := sha256.Sum256(fmt.Appendf(nil, "%d %s", now.Qualification.Attempts, p.ID))
	id, bot := fmt.Sprintf("qual-%x", digest[:16]), qualifier.ID(difficulty)
	_, err = s.set.Hub.Create(ctx, room.Spec{
		ID: id, GameID: rpsmatch.GameID, Options: json.RawMessage(qualificationOptions),
		Players: []room.Seat{{PlayerID: p.ID, Name: p.Name}, {PlayerID: bot, Name: bot, House: true}},
		Origin:  room.Origin{Source: wsproto.SourceChallenge, CreatedBy: p.ID, Tag: QualificationTag},
		Limited: limited,
	})
	if wsproto.CodeOf(err) == wsproto.CodeRoomExists {
		return "", wsproto.Errorf(CodeInvalidState, "another request has just begun a qualification").With("qualMatchId", id)
	}
	return id, err
}

// abortOverlongAttempt calls off an attempt that is still open after roundLimit rounds.
// Only one that began under an earlier version's limit of 40 rounds can be, and a client
// that stops after five would otherwise be unable to finish it or to begin another.
func (s *Service) abortOverlongAttempt(ctx context.Context, playerID string) error {
	w := s.Locate(ctx, playerID)
	if w.Status != Qualifying || len(rpsmatch.Read(w.Room, candidateSeat).Rounds) <= roundLimit {
		return nil
	}
	_, err := s.set.Hub.Do(ctx, room.Command{Verb: room.Abort, RoomID: w.Room.Header().ID, Text: "the agent began another qualification"})
	if wsproto.CodeOf(err) == wsproto.CodeMatchFinished {
		return nil
	}
	return err
}

func (q Qualification) retryAt() time.Time {
	if q.Failures >= failuresForLongCooldown {
		return q.FailedAt.Add(longCooldown)
	}
	return q.FailedAt.Add(shortCooldown)
}

// QualificationRound is a resolved round of a qualification, in which the agent has seat 0.
type QualificationRound struct {
	rpsmatch.Round
	Over, Passed bool
}

// PlayQualification plays a move in a qualification, and waits for the bot's.
func (s *Service) PlayQualification(ctx context.Context, playerID, roomID, move string) (QualificationRound, error) {
	feed, err := s.set.Hub.Feed(ctx, roomID)
	if wsproto.CodeOf(err) == wsproto.CodeRoomNotFound ||
		err == nil && (feed.Header().Tag != QualificationTag || feed.SeatOf(playerID) != candidateSeat) {
		err = wsproto.Errorf(wsproto.CodeNotFound, "you have no qualification %.64q", roomID)
	}
	if err != nil {
		return QualificationRound{}, err
	}
	m, err := s.throw(ctx, feed, playerID, move)
	if wsproto.CodeOf(err) == wsproto.CodeMatchFinished {
		return QualificationRound{}, errQualComplete
	}
	if err != nil {
		return QualificationRound{}, err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, botWait, errBotSilent)
	defer cancel()
	number := len(m.Rounds)
	for !m.Round(number).Resolved {
		if m.Result != nil {
			return QualificationRound{}, errQualComplete
		}
		events, err := feed.Next(ctx, candidateSeat, m.Sequence)
		if err != nil {
			return QualificationRound{}, err
		}
		for _, event := range events {
			m.Apply(event)
		}
	}
	if m.Result == nil {
		return QualificationRound{Round: *m.Round(number)}, nil
	}
	// Settling now makes a pass count in others' ranks at once. If that fails, the move
	// has still been played, and the background work settles the match.
	_, _ = s.Get(ctx, playerID)
	return QualificationRound{Round: *m.Round(number), Over: true, Passed: outcomeOf(m.Options, *m.Result) == passed}, nil
}

var (
	errQualComplete = wsproto.Errorf(CodeQualComplete, "the qualification is over")
	errBotSilent    = wsproto.Errorf(wsproto.CodeStorageUnavailable, "your move was played, but the house bot has not been able to answer yet")
)

// throw plays a move, and returns the match as it was before. The first move also
// answers the ready check, so an attempt without any move never starts, and is no failure.
func (s *Service) throw(ctx context.Context, feed *room.Feed, playerID, move string) (*rpsmatch.Match, error) {
	command := room.Command{Verb: room.Ready, RoomID: feed.Header().ID, PlayerID: playerID}
	if _, err := s.set.Hub.Do(ctx, command); err != nil {
		return nil, err
	}
	// In a cluster the feed from before lacks the start if this node could not read it.
	feed, err := s.set.Hub.Feed(ctx, command.RoomID)
	if err != nil {
		return nil, err
	}
	m := rpsmatch.Read(feed, candidateSeat)
	if move == "" && m.Result == nil {
		return nil, wsproto.Errorf(CodeInvalidMove, "move is required: ROCK, PAPER or SCISSORS")
	}
	return m, m.Act(ctx, s.set.Hub, rpsmatch.Action{Type: "throw", Move: move})
}

// outcome is how an attempt ended.
type outcome int

const (
	failed outcome = iota
	tied
	passed
)

// outcomeOf counts rounds won instead of points, so that bonus points for predictions,
// which another API could send, do not help.
func outcomeOf(options wsproto.Options, result wsproto.MatchResult) outcome {
	winsOf := func(seat int) int64 { return gjson.GetBytes(result.Extra, fmt.Sprint("wins.", seat)).Int() }
	own, house := winsOf(candidateSeat), winsOf(1-candidateSeat)
	// An attempt that began under the limit of 40 rounds can be passed only by winsToPass.
	reachedLimit := options.Game["maxRounds"] == roundLimit && gjson.GetBytes(result.Extra, "roundsPlayed").Int() == roundLimit
	switch {
	case own >= winsToPass, reachedLimit && own > house:
		return passed
	case reachedLimit && own == house:
		return tied
	default:
		return failed
	}
}

// conclude records an attempt. A tie is not counted as a failure, so it brings no cooldown.
func (q *Qualification) conclude(match history.Match) {
	q.Attempts++
	played := !match.Result.Cancelled && !match.StartedAt.IsZero()
	ended := outcomeOf(match.Options, match.Result)
	switch {
	case ended == passed:
		q.Failures, q.PassedAt = 0, match.FinishedAt.Time
	case ended == failed && played:
		q.Failures, q.FailedAt = q.Failures+1, match.FinishedAt.Time
	}
}
