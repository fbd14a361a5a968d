package leaguerpc_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/rest/internal/leaguerpc"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// Scripts may answer with these, for what a network does.
const (
	refused   = "refused"
	status503 = "503"
)

func always(body string) script { return func(call) string { return body } }

// match is one room with a referee, in a bubble, with the default times. It also
// stands in for the league service and the network that the referee uses.
type match struct {
	players map[string]*player
	a, b    *player
	began   time.Time
	result  *wsproto.MatchResult
	took    time.Duration
	// outage is how long players cannot be looked up at first.
	outage  time.Duration
	outages outage.Tracker
	// aPolls makes a a player whom the referee does not call.
	aPolls bool
	// bWithdraws has the league give the match up for b as soon as the room is made.
	bWithdraws bool

	mu     sync.Mutex
	faults map[string]league.Fault
}

func (m *match) Entrant(_ context.Context, _, id string) (league.Entrant, error) {
	if time.Since(m.began) < m.outage {
		return league.Entrant{}, wsproto.Errorf(wsproto.CodeStorageUnavailable, "the database is down")
	}
	return league.Entrant{PlayerID: id, Contact: league.Contact{Target: outbound.Target{URL: id}, Token: "token-" + id}}, nil
}

func (m *match) NoteFault(_ string, fault league.Fault) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.faults[fault.PlayerID] = fault
	return nil
}

func (m *match) Sighted(string) {}

func (m *match) Post(ctx context.Context, to outbound.Target, _ http.Header, body []byte) (int, []byte, error) {
	answer := m.players[to.URL].answer(ctx, body)
	switch {
	case ctx.Err() != nil:
		return 0, nil, ctx.Err()
	case answer == refused:
		return 0, nil, syscall.ECONNREFUSED
	case answer == status503:
		return http.StatusServiceUnavailable, nil, nil
	default:
		return http.StatusOK, []byte(answer), nil
	}
}

func play(t *testing.T, gameID string, a, b script) *match {
	return new(match).play(t, gameID, a, b)
}

func (m *match) play(t *testing.T, gameID string, a, b script) *match {
	m.a, m.b, m.faults = &player{script: a}, &player{script: b}, map[string]league.Fault{}
	m.players = map[string]*player{"a": m.a, "b": m.b}
	synctest.Test(t, func(t *testing.T) {
		registry, err := builtin.Registry()
		require.NoError(t, err)
		hub := room.NewHub(room.Config{Games: registry, Outages: &m.outages, NewSeed: func() engine.Seed { return engine.Seed{1} }})
		referee := leaguerpc.NewReferee(hub, m, m, &m.outages, slog.Default())
		fixture, err := json.Marshal(league.Fixture{LeagueID: "L", MatchID: "R2M1", Round: 2, Sides: []league.Side{
			{Alias: "P01", Called: !m.aPolls, Record: league.Record{Wins: 1}}, {Alias: "P02", Called: true},
		}})
		require.NoError(t, err)
		m.began = time.Now()
		feed, err := hub.Create(t.Context(), room.Spec{
			GameID: gameID, Players: []room.Seat{{PlayerID: "a"}, {PlayerID: "b"}},
			Origin: room.Origin{Source: wsproto.SourceLeague, Labels: map[string]string{"fixture": string(fixture)}},
		})
		require.NoError(t, err)
		if m.bWithdraws {
			_, err = hub.Do(t.Context(), room.Command{Verb: room.Resign, RoomID: feed.Header().ID, PlayerID: "b"})
			require.NoError(t, err)
		}
		require.NoError(t, feed.Wait(t.Context()))
		m.result, m.took = feed.State().Result, time.Since(m.began)
		parlortest.Advance(time.Minute)
		require.NoError(t, hub.Close(t.Context()))
		require.NoError(t, referee.Close())
	})
	return m
}

// times lists when the calls came, in seconds from the start.
func (m *match) times(calls []call) (seconds []float64) {
	for _, c := range calls {
		seconds = append(seconds, c.at.Sub(m.began).Seconds())
	}
	return seconds
}

func pick(calls []call, path string) (values []string) {
	for _, c := range calls {
		values = append(values, c.Text(path))
	}
	return values
}

func TestMessagesOfAMatch(t *testing.T) {
	m := play(t, "even_odd", nil, on(choose, result(`"parity_choice":"odd"`)))
	const envelope = `"protocol":"league.v2","sender":"referee:REF01","timestamp":"2000-01-01T00:00:00Z","conversation_id":"conv-L-R2M1",
		"auth_token":"token-a","league_id":"L","round_id":2,"match_id":"R2M1","game_type":"even_odd",`
	calls := m.a.received()
	require.Len(t, calls, 3)
	assert.JSONEq(t, `{`+envelope+`"message_type":"GAME_INVITATION","player_id":"P01","role_in_match":"PLAYER_A","opponent_id":"P02",
		"game_invitation":{"league_id":"L","round_id":2,"match_id":"R2M1","game_type":"even_odd","player_id":"P01","role_in_match":"PLAYER_A","opponent_id":"P02"}}`, string(calls[0].JSON))
	assert.JSONEq(t, `{`+envelope+`"message_type":"CHOOSE_PARITY_CALL","player_id":"P01","deadline":"2000-01-01T00:00:30Z",
		"context":{"opponent_id":"P02","round_id":2,"your_standings":{"wins":1,"draws":0,"losses":0}},
		"parity_context":{"opponent_id":"P02","round_id":2,"your_standings":{"wins":1,"draws":0,"losses":0},"valid_options":["even","odd"]}}`, string(calls[1].JSON))

	number := parlortest.JSON(m.result.Extra).Int("drawn_number")
	winner, parity := []string{"P01", "P02"}[number%2], []string{"even", "odd"}[number%2]
	verdict := fmt.Sprintf(`"status":"WIN","winner_player_id":%q,"winner":%[1]q,"drawn_number":%d,"number_parity":%q,"choices":{"P01":"even","P02":"odd"},
		"reason":"%[1]s won: the number was %[2]d (%[3]s)"`, winner, number, parity)
	assert.JSONEq(t, fmt.Sprintf(`{%s"message_type":"GAME_OVER","game_result":{%s},%[2]s,"result_type":"WIN","points_awarded":{"P01":%d,"P02":%d}}`,
		envelope, verdict, 3-number%2*3, number%2*3), string(calls[2].JSON))
}

func TestBothPlayersAreCalledAtOnce(t *testing.T) {
	think := func(call) string {
		<-time.After(4 * time.Second)
		return ""
	}
	m := play(t, "even_odd", think, think)
	assert.Equal(t, []float64{0, 4}, m.times(m.a.received(invitation, choose)))
	assert.Equal(t, []float64{0, 4}, m.times(m.b.received(invitation, choose)))
	assert.Equal(t, `["DRAW",null]`, m.b.received(gameOver)[0].Get("[game_result.status,winner]").Raw)
}

func TestFailingPlayerIsRetriedThenLoses(t *testing.T) {
	for name, test := range map[string]struct {
		failsAt     string
		how         script
		calledAt    []float64
		code, cause string
		lostAt      float64
	}{
		"down":              {invitation, always(refused), []float64{0, 2, 4}, "E009", "connection refused", 5},
		"slow to accept":    {invitation, call.hang, []float64{0}, "E001", "", 5},
		"does not say yes":  {invitation, result(`"accept":"yes"`), []float64{0, 2, 4}, "E003", "without accept", 5},
		"down after accept": {choose, always(refused), []float64{0, 2, 4, 6}, "E009", "connection refused", 6},
		"status 503":        {choose, always(status503), []float64{0, 2, 4, 6}, "E009", "status 503", 6},
		"HTML":              {choose, always("<html>"), []float64{0, 2, 4, 6}, "E009", "not a JSON object", 6},
		"JSON-RPC error":    {choose, always(`{"error":{"code":-32603}}`), []float64{0, 2, 4, 6}, "E003", "JSON-RPC error", 6},
		"no choice":         {choose, result(``), []float64{0, 2, 4, 6}, "E003", "without parity_choice", 6},
		"Even":              {choose, result(`"parity_choice":"Even"`), []float64{0, 0, 0, 0}, "E004", "invalid choice", 0},
		"null":              {choose, result(`"parity_choice":null`), []float64{0, 0, 0, 0}, "E004", "invalid choice", 0},
		"a number":          {choose, result(`"parity_choice":0`), []float64{0, 0, 0, 0}, "E004", "invalid choice", 0},
		"slow to choose":    {choose, call.hang, []float64{0, 32, 64, 96}, "E001", "", 126},
	} {
		t.Run(name, func(t *testing.T) {
			m := play(t, "even_odd", nil, on(test.failsAt, test.how))
			assert.Equal(t, test.calledAt, m.times(m.b.received(test.failsAt)))
			assert.Equal(t, test.lostAt, m.took.Seconds())
			assert.Contains(t, m.faults["b"].Cause, test.cause)

			errors := m.b.received(gameError)
			require.Len(t, errors, len(test.calledAt))
			for i, e := range errors {
				assert.Equal(t, test.code+" P02", e.Text("error_code")+" "+e.Text("affected_player"))
				assert.Equal(t, i == len(errors)-1, e.Text("consequence") == "Technical loss.")
			}
			if test.failsAt == choose {
				assert.Equal(t, []string{"1", "2", "3", "3"}, pick(errors, "retry_info.retry_count"))
				assert.Len(t, m.a.received(choose), 1, "the opponent's choice stands")
			}
			assert.Empty(t, m.a.received(gameError))
			for _, p := range m.players {
				assert.JSONEq(t, `["TECHNICAL_LOSS","P01",{"P01":3,"P02":0}]`,
					p.received(gameOver)[0].Get("[game_result.status,winner_player_id,points_awarded]").Raw)
				if test.cause != "" {
					assert.JSONEq(t, fmt.Sprintf(`[{"player_id":"P02","error_code":%q,"error_description":%q}]`, test.code, "P02 "+m.faults["b"].Cause),
						p.received(gameOver)[0].Get("faults").Raw)
				}
			}
		})
	}
}

func TestDoubleForfeits(t *testing.T) {
	for name, fail := range map[string]script{
		"down": always(refused), "decline": result(`"accept":false`), "Even": on(choose, result(`"parity_choice":"Even"`)),
	} {
		m := play(t, "even_odd", fail, fail)
		assert.Equal(t, []int{0, 1}, m.result.ForfeitedSeats, name)
		assert.JSONEq(t, `["TECHNICAL_LOSS",null,{"P01":0,"P02":0}]`, m.a.received(gameOver)[0].Get("[result_type,winner_player_id,points_awarded]").Raw)
	}
}

func TestDecliningLosesAtOnceWithNoRetry(t *testing.T) {
	m := play(t, "even_odd", nil, result(`"accept":false,"status":"ACK"`))
	assert.Equal(t, []string{invitation, gameOver}, pick(m.b.received(), "message_type"))
	assert.Equal(t, []int{1}, m.result.ForfeitedSeats)
	assert.Zero(t, m.took)
	assert.Equal(t, "declined the match", m.faults["b"].Cause)
}

func TestAPlayerWhoHasWithdrawnIsNotToldOfATimeoutWhenItsOpponentNeverComes(t *testing.T) {
	m := (&match{aPolls: true, bWithdraws: true}).play(t, "even_odd", nil, nil)
	assert.Equal(t, wsproto.ReasonNoShow, m.result.Reason)
	assert.Empty(t, pick(m.b.received("GAME_ERROR"), "error_description"))
	assert.Len(t, m.b.received(gameOver), 1)
}

func TestCorrectedChoiceCountsAndClearsTheFault(t *testing.T) {
	answers := []string{`"Even"`, `"even"`}
	m := play(t, "even_odd", nil, on(choose, func(c call) string {
		answer := answers[0]
		answers = answers[1:]
		return result(`"parity_choice":` + answer)(c)
	}))
	assert.Equal(t, []string{invitation, choose, gameError, choose, gameOver}, pick(m.b.received(), "message_type"))
	assert.Equal(t, "draw", m.result.Reason)
	assert.Empty(t, m.faults["b"].Cause)
}

func TestAnswersInEveryForm(t *testing.T) {
	for _, body := range []string{
		`{"result":{"accepted":true,"choice":"odd"}}`,
		`{"result":{"status":"ACK","parity_choice":"odd"},"error":null}`,
		`{"method":"reply","params":{"status":"ACCEPTED","parity_choice":"odd"}}`,
		`{"result":{"content":[{"type":"text","text":` + quoted(`{"accept":true,"parity_choice":"odd"}`) + `}]}}`,
		`{"id":"other","result":{"accept":true,"parity_choice":"odd","match_id":"R9M9","player_id":"P01","auth_token":"x","timestamp":"noon"}}`,
		`{"result":{"game_join_ack":{"accept":true},"parity_response":{"choice":"odd"}}}`,
		`{"result":{"message":{"accept":true,"parity_choice":"even"},"choice":"odd"}}`,
		`{"accept":true,"parity_choice":"odd"}`,
		"\uFEFF" + `{"result":{"accept":true,"parity_choice":"odd"}}`,
	} {
		m := play(t, "even_odd", nil, always(body))
		assert.JSONEq(t, `{"a":"even","b":"odd"}`, parlortest.JSON(m.result.Extra).Get("choices").Raw, body)
	}
}

func TestParityChooseIsTriedWhenTheMethodIsNotFound(t *testing.T) {
	for _, notFound := range []string{
		`{"error":{"code":-32601}}`, `{"error":{"code":-32602,"message":"Unknown tool: choose_parity"}}`,
		`{"result":{"isError":true,"content":[{"text":"Tool choose_parity not found"}]}}`,
	} {
		m := play(t, "even_odd", nil, func(c call) string { return map[string]string{"choose_parity": notFound}[c.whole.Text("method")] })
		assert.Equal(t, "parity_choose", m.b.received(choose)[1].whole.Text("method"))
		assert.Equal(t, "draw", m.result.Reason)
		assert.Empty(t, m.b.received(gameError))
	}
}

func TestPlayerThatHangsOnNotificationsIsWaitedForOnce(t *testing.T) {
	m := play(t, "even_odd", nil, func(c call) string {
		if c.is(gameError) {
			return c.hang()
		}
		return on(choose, result(`"parity_choice":"Even"`))(c)
	})
	assert.Equal(t, []float64{0, 0.1, 0.1, 0.1}, m.times(m.b.received(choose)))
	assert.Equal(t, []float64{0.1}, m.times(m.a.received(gameOver)))
	assert.Len(t, m.b.received(gameOver), 1)
}

func TestQuotedReplyIsShortAndHoldsNoToken(t *testing.T) {
	m := play(t, "even_odd", nil, always("bad\ntoken token-b \xff"+strings.Repeat("x", 1000)))
	assert.Equal(t, "bad token [token] \uFFFD"+strings.Repeat("x", 101)+"…", m.faults["b"].Detail)
}

func TestOtherGamesUseTheGenericCall(t *testing.T) {
	const move = "GAME_MOVE_CALL"
	for _, gameID := range []string{"tic_tac_toe", "rps", "reversi", "texas_holdem"} {
		m := play(t, gameID, nil, nil)
		assert.Empty(t, m.result.ForfeitedSeats, gameID)
		assert.Empty(t, m.faults, gameID)
		assert.NotEmpty(t, m.b.received(move), gameID)
	}

	m := play(t, "texas_holdem", nil, nil)
	own, other := m.a.received(move)[0], m.b.received(move)[0]
	assert.Equal(t, "game_move", own.whole.Text("method"))
	assert.True(t, own.Get("state.pot").Exists())
	assert.NotContains(t, other.JSON, own.Get("private_state.hand.0").Raw)

	for _, illegal := range []string{`{"position":0}`, `4`, `null`} {
		m = play(t, "tic_tac_toe", nil, on(move, result(`"move_data":`+illegal)))
		assert.Equal(t, []string{"E004", "E004", "E004", "E004"}, pick(m.b.received(gameError), "error_code"), illegal)
		assert.Equal(t, []int{1}, m.result.ForfeitedSeats)
	}
}

func TestPlayersAreCalledOnceTheDatabaseIsBack(t *testing.T) {
	m := (&match{outage: time.Second}).play(t, "even_odd", nil, nil)
	assert.Equal(t, "draw", m.result.Reason)
	assert.Equal(t, time.Second, m.took)
}

func TestCallsThatFailDuringAnOutageCostNoMatch(t *testing.T) {
	m := new(match)
	m.play(t, "even_odd", nil, func(c call) string {
		if c.Text("message_type") != "CHOOSE_PARITY_CALL" {
			return result(`"accept":true`)(c)
		}
		if time.Since(m.began) < 10*time.Second {
			m.outages.ReportSince("network", m.began)
			return refused
		}
		return result(`"parity_choice":"odd"`)(c)
	})
	assert.Empty(t, m.result.ForfeitedSeats)
}
