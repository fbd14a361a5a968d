//go:build e2e

package sdk_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/testing/relay"
	"github.com/parlor/parlor/wsproto"
)

func TestPlayGoesOnWhenTheLinkIsCutAtEveryTurn(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.startBot()
		for range botMoves - 1 {
			move := s.awaitRival()
			s.relay.Cut()
			move()
		}
		s.finishWhole()
		assert.GreaterOrEqual(s, int(s.sockets.Load()), botMoves)
	})
}

func TestAStalledLinkIsNoticedAndReplaced(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.Heartbeat = briskHeartbeat
		s.startBot()
		move := s.awaitRival()
		for _, link := range s.relay.Links() {
			link.Stall()
		}
		move()
		s.finishWhole()
	})
}

func TestAMoveThatALinkSwallowedIsSentAgainAndPlayedOnce(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.Heartbeat = briskHeartbeat
		s.startBot()
		move := s.awaitRival()
		var heals []func()
		for _, link := range s.relay.Links() {
			heals = append(heals, link.StallOneWay(relay.ToServer))
		}
		move()

		move = s.awaitRival()
		for _, heal := range heals {
			heal() // the first copy of the move arrives after all
		}
		move()
		s.finishWhole()
	})
}

func TestPlayGoesOnAfterTheServerIsKilled(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.startBot()
		move := s.awaitRival()
		s.server.Kill()
		s.server.Restart()
		move()
		s.finishWhole()
	})
}

func TestAMoveWhoseAckIsLostIsPlayedOnce(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.inspect(relay.Once(relay.ToClient, `"type":"ack"`, (*relay.Link).Cut))
		s.startBot()
		s.finishWhole()
		assert.EqualValues(s, 2, s.sockets.Load())
	})
}

// The turn is still open after the cut, so only the repeated actionId keeps the server
// from recording a second rejection.
func TestAMoveWhoseRejectionIsLostIsSentAgainWithItsID(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.Illegal = true
		s.inspect(relay.Once(relay.ToClient, `"accepted":false,"duplicate":false`, (*relay.Link).Cut))
		s.startBot()
		assert.Equal(s, []string{engine.CodeOutOfRange}, s.finishWhole()[1].Rejections)
		assert.EqualValues(s, 2, s.sockets.Load())
	})
}

// replaceFrame writes over a frame on its way to the client, and keeps its length.
func replaceFrame(frame []byte, text string) { copy(frame, fmt.Sprintf("%-*s", len(frame), text)) }

var rejectingAck = regexp.MustCompile(`\{"type":"ack",("roomId":"[^"]+","actionId":"[^"]+"),[^}]*"accepted":false,"duplicate":false[^}]*\}`)

func TestAMoveWhoseOutcomeIsUnknownIsSentAgainWithItsID(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.Illegal = true
		var replaced atomic.Int32
		s.inspect(func(_ *relay.Link, _ relay.Direction, data []byte) {
			const unknown = `{"type":"error","code":"STORAGE_UNAVAILABLE","message":"","details":{"outcome":"unknown"},%s}`
			for _, ack := range rejectingAck.FindAllSubmatch(data, -1) {
				replaceFrame(ack[0], fmt.Sprintf(unknown, ack[1]))
				replaced.Add(1)
			}
		})
		s.startBot()
		assert.Equal(s, []string{engine.CodeOutOfRange}, s.finishWhole()[1].Rejections)
		assert.EqualValues(s, 1, replaced.Load())
	})
}

func TestPlayGoesOnAfterTheServerIsRestoredFromABackup(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.startBot()
		move := s.awaitRival()
		backup := s.TempDir()
		s.server.Kill()
		require.NoError(s, os.CopyFS(backup, os.DirFS(s.server.Data)))
		s.server.Restart()
		move()

		s.awaitRival()
		s.server.Kill()
		require.NoError(s, os.RemoveAll(s.server.Data))
		require.NoError(s, os.Rename(backup, s.server.Data))
		s.server.Restart()
		seen := s.finish()
		require.Len(s, seen.Rooms, 1)
		for _, room := range seen.Rooms {
			assert.Equal(s, "three_in_a_row", room.Reason)
		}
	})
}

func TestAHelloThatIsRefusedForNowIsSentAgain(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		welcome := regexp.MustCompile(`\{"type":"welcome"[^}]*\}`)
		var hellos atomic.Int32
		s.inspect(func(_ *relay.Link, _ relay.Direction, data []byte) {
			frame := welcome.Find(data)
			if frame == nil {
				return
			}
			count := hellos.Add(1)
			if count == 1 {
				replaceFrame(frame, `{"type":"error","code":"RATE_LIMITED","message":""}`)
			}
		})
		s.startBot()
		s.finishWhole()
		assert.EqualValues(s, 2, hellos.Load())
	})
}

func TestARejectedMoveIsChosenAgainWithTheReason(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.Illegal = true
		s.startBot()
		turns := s.finishWhole()
		assert.Equal(s, []string{engine.CodeOutOfRange}, turns[1].Rejections)
		assert.Empty(s, turns[2].Rejections)
	})
}

func TestARevokedKeyStopsTheBotWithItsCode(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.startBot()
		s.awaitRival()
		s.server.Admin().Post("/api/admin/players/"+s.bot.ID+"/ban", nil).Want(http.StatusOK)
		assert.Equal(s, wsproto.CodeAuthInvalid, s.finish().Error)
		assert.EqualValues(s, 1, s.sockets.Load())
	})
}

func TestAKeyThatIsRevokedWhileTheLinkIsDownStopsTheBotToo(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.startBot()
		s.awaitRival()
		heal := s.relay.Stall()
		s.server.Admin().Post("/api/admin/players/"+s.bot.ID+"/ban", nil).Want(http.StatusOK)
		s.relay.Cut()
		heal()
		assert.Equal(s, wsproto.CodeAuthInvalid, s.finish().Error)
	})
}

func TestFiftyRoomsArePlayedAtOnceOnOneSocket(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.Rooms = 50
		s.startBot()
		var moves []func()
		for range s.Rooms {
			moves = append(moves, s.awaitRival())
		}
		for _, move := range moves {
			move()
		}
		s.finishWhole()
		assert.EqualValues(s, 1, s.sockets.Load())
	})
}

func TestTheHeartbeatGoesOnWhileTheBotThinks(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.Heartbeat, s.BlockUntil = briskHeartbeat, filepath.Join(s.TempDir(), "go on")
		var isThinking atomic.Bool
		pongs := make(chan struct{}, 1)
		noticeTurn := relay.Whenever(relay.ToClient, `"legalActions"`, func(*relay.Link) { isThinking.Store(true) })
		noticePong := relay.Whenever(relay.ToClient, `"pong"`, func(*relay.Link) {
			select {
			case pongs <- struct{}{}:
			default:
			}
		})
		s.inspect(func(link *relay.Link, direction relay.Direction, data []byte) {
			noticeTurn(link, direction, data)
			if isThinking.Load() {
				noticePong(link, direction, data)
			}
		})
		s.startBot()
		for range 3 {
			await(s, pongs)
		}
		require.NoError(s, os.WriteFile(s.BlockUntil, nil, 0o600))
		s.finishWhole()
	})
}

var (
	pongTime     = regexp.MustCompile(`"timestamp":(\d{13})`)
	deadlineTime = regexp.MustCompile(`"deadline":"([^"]{24})"`)
)

// putClockBack changes the times in the server's frames, as if its clock were an hour slow.
func putClockBack(_ *relay.Link, _ relay.Direction, data []byte) {
	for _, found := range pongTime.FindAllSubmatch(data, -1) {
		millis, _ := strconv.ParseInt(string(found[1]), 10, 64)
		copy(found[1], fmt.Sprint(millis-time.Hour.Milliseconds()))
	}
	for _, found := range deadlineTime.FindAllSubmatch(data, -1) {
		deadline, _ := time.Parse(time.RFC3339, string(found[1]))
		copy(found[1], deadline.Add(-time.Hour).Format("2006-01-02T15:04:05.000Z"))
	}
}

func TestTheDeadlineIsCorrectedForTheServersClock(t *testing.T) {
	forEachSDK(t, func(s *stage) {
		s.inspect(putClockBack)
		s.startBot()
		for _, turn := range s.finishWhole() {
			assert.LessOrEqual(s, turn.TimeLeftSec, turnSec+0.01)
			assert.Positive(s, turn.TimeLeftSec)
		}
	})
}

// Go has no exceptions: there, Choose gives up a match by returning a Resignation.
func TestAnExceptionCostsOneMatchAndIsShownAndReported(t *testing.T) {
	forEach(t, packageDrivers, func(s *stage) {
		s.Rooms, s.Crash = 3, true
		s.startBot()
		seen := s.finish()
		assert.Regexp(s, `(?s)the bot lost its marbles`, seen.Stderr)
		assert.Regexp(s, `driver\.(py", line |mjs:)\d+`, seen.Stderr)

		reasons := make(map[string]int)
		for roomID, room := range seen.Rooms {
			reasons[room.Reason]++
			if room.Reason == engine.ReasonResignation {
				shown := s.bot.Get("/api/rooms/" + roomID).Want(http.StatusOK)
				assert.Regexp(s, `^crashed: \w+Error: the bot lost its marbles$`, shown.Text("data.faults.0.cause"))
			}
		}
		assert.Equal(s, map[string]int{engine.ReasonResignation: 1, "three_in_a_row": 2}, reasons)
	})
}
