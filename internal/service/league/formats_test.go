package league_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/game/pgn"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/room"
)

func TestASwissPairsByScoreAndTakesLateEntriesUntilItsLastRound(t *testing.T) {
	withField(t, 7, func(t *testing.T, f *field) {
		f.start(object{"format": "swiss", "roundCount": 3}, f.players[:5]...)
		assert.Equal(t, "[swiss,1,3,1,2,1]", f.show("[format,currentRound,roundCount,rounds.#,rounds.0.matches.#,rounds.0.byes.#]"))
		assert.Equal(t, f.show("rounds.0.byes.0")+"[3,0]", f.show("standings.0.playerId")+f.show("standings.0.[points,played]"))
		f.players[5].Post(f.path+"/join", nil).Want(http.StatusOK)
		f.playRound()

		// Three have 3 points and three have none, so exactly one pair is uneven.
		second, uneven := f.league(), 0
		for _, match := range second.Get("rounds.1.matches").Array() {
			points := func(seat string) int {
				return second.Int("standings.#(playerId==" + match.Get("players."+seat).Raw + ").points")
			}
			if points("0") != points("1") {
				uneven++
			}
		}
		assert.Equal(t, [2]int{3, 1}, [2]int{second.Int("rounds.1.matches.#"), uneven})
		f.server.Restart()
		f.playRound()
		parlortest.Advance(0)
		f.players[6].Post(f.path+"/join", nil).Refused(http.StatusConflict, "LEAGUE_NOT_OPEN", "last round")
		f.playRound()

		final := f.league()
		assert.Equal(t, "[finished,3,9]", f.show(`[status,rounds.#,standings.#(name=="bot1").points]`))
		assert.Equal(t, "[null,0,0]", f.show(`standings.#(name=="bot6").pointsByRound`))
		for _, standing := range final.Get("standings").Array() {
			sum := 0
			for id := range standing.Get("opponents").Map() {
				sum += final.Int(`standings.#(playerId=="` + id + `").points`)
			}
			assert.EqualValues(t, sum, standing.Get("buchholz").Int())
			assert.Len(t, standing.Get("opponents").Map(), int(standing.Get("played").Int()), "nobody met twice")
		}
	})
}

func TestASwissEndsRatherThanRepeatAPairing(t *testing.T) {
	withField(t, 4, func(t *testing.T, f *field) {
		f.start(object{"format": "swiss"})
		assert.Equal(t, "2", f.show("roundCount"), "by default, as many rounds as a knockout")
		f.start(object{"format": "swiss", "roundCount": 9})
		for range 3 {
			f.playRound()
		}
		assert.Equal(t, "[finished,3,[9,6,3,0]]", f.show("[status,roundCount,standings.#.points]"))
	})
}

func TestAKnockoutIsSeededByRatingAndPlaysDrawnTiesOn(t *testing.T) {
	withField(t, 5, func(t *testing.T, f *field) {
		win(parlortest.NewRoom("tic_tac_toe", nil, f.players[4], f.players[0]), 0)
		f.start(object{"format": "knockout", "maxTieMatches": 3})
		assert.Equal(t, "[3,[[5],[4,1],[2],[3]],[[1],[4,5],[2],[3]],[5,2,3]]", f.show("[roundCount,bracket.0.#.players,bracket.0.#.seeds,rounds.0.byes]"))

		win(f.roomOf(f.waiting()[0]), draw)
		win(f.roomOf(f.waiting()[0]), 0)
		assert.Equal(t, "[[R1M1,[4,1]],[R1M1.2,[1,4]]]", f.show("rounds.0.matches.#.[matchId,players]"))
		assert.Equal(t, "[[5,1],[2,3]]", f.show("bracket.1.#.players"))

		// One tie goes to its limit while the other has not begun.
		for range 3 {
			win(f.roomOf(f.waiting()[1]), draw)
		}
		assert.Equal(t, "[[R2M2,R2M2.2,R2M2.3],2]", f.show("bracket.1.1.[matchIds,winnerId]"), "the better seed goes through")
		f.abort(f.waiting()[0])
		assert.Equal(t, "[R2M1.2,[5,1]]", f.show("rounds.1.matches.1.[matchId,players]"), "an aborted match keeps its seats")
		f.server.Restart()
		f.playRound()
		win(f.roomOf(f.waiting()[0]), 0)

		assert.Equal(t, "[finished,2,[2,1,3,5,4]]", f.show("[status,bracket.2.0.winnerId,standings.#.playerId]"))
		assert.Equal(t, "[1,2,3,3,5]", f.show("standings.#.sharedRank"))
		assert.Equal(t, "[playing,eliminated,eliminated,eliminated,eliminated]", f.show("standings.#.status"))
	})
}

func TestATieOfAKnockoutMayBeASeries(t *testing.T) {
	withField(t, 2, func(t *testing.T, f *field) {
		f.start(object{"format": "knockout", "options": object{"series": object{"games": 2}}})
		playOut(f.roomOf(f.waiting()[0])) // the same moves from either seat win one game each
		room := f.roomOf(f.waiting()[0]).Start()
		room.Players[1].Post(room.Path("/resign"), nil).Want(http.StatusOK)
		assert.Equal(t, "[finished,[[draw,draw],[win,loss]],2]", f.show("[status,rounds.0.matches.#.outcomes,bracket.0.0.winnerId]"))
	})
}

func TestDoudizhuIsScoredBySideWithEverybodyInEverySeatAndNoDealRepeated(t *testing.T) {
	withField(t, 4, func(t *testing.T, f *field) {
		f.start(object{"gameId": "doudizhu"})
		seats, deals := map[[2]any]int{}, map[string]bool{}
		for range 4 {
			match := f.waiting()[0]
			room := f.roomOf(match)
			playOut(room)
			result, points := room.State(), f.league().Get(`rounds.#.matches|@flatten|#(roomId=="`+room.ID+`").points`).Array()
			deals[result.Text("seedHash")] = true
			for seat, player := range room.Players {
				seats[[2]any{player.ID, seat}]++
				won := slices.Contains(result.Get("result.winnerIds").Value().([]any), any(player.ID))
				assert.Equal(t, map[bool]int64{true: 4}[won], points[seat].Int())
			}
		}
		assert.Equal(t, "[finished,3,[3,3,3,3]]", f.show("[status,seats,standings.#.played]"))
		assert.Len(t, seats, 12)
		assert.Len(t, deals, 4)
	})
}

func TestASwissOfHoldemScoresByPlaceAndSharesOutTheByes(t *testing.T) {
	withField(t, 9, func(t *testing.T, f *field) {
		f.path = open(f.organiser, object{"gameId": "texas_holdem", "options": object{"seats": 4}}, f.players[:3]...)
		f.organiser.Post(f.path+"/start", nil).Refused(http.StatusConflict, "LEAGUE_TOO_FEW_PLAYERS", "needs 4 players")

		f.start(object{"gameId": "texas_holdem", "format": "swiss", "roundCount": 2, "options": object{"seats": 4, "hands": 1}})
		for range 2 {
			for _, match := range f.waiting() {
				playOut(f.roomOf(match))
			}
		}
		final := f.league()
		require.Equal(t, "finished", final.Text("status"))
		assert.NotEqual(t, f.show("rounds.0.byes"), f.show("rounds.1.byes"))
		var total int64
		for _, points := range final.Get("standings.#.points").Array() {
			total += points.Int()
		}
		assert.EqualValues(t, 2*(2*(6+4+2)+3), total)
	})
}

func TestALeagueStartsAtItsSetTimeOrOnceItHasPlayers(t *testing.T) {
	withField(t, 3, func(t *testing.T, f *field) {
		spec := object{"gameId": "chess", "maxPlayers": 2, "startsAt": time.Now().Add(time.Hour)}
		lonely := open(f.organiser, spec, f.players[0])
		f.path = open(f.organiser, spec, f.players[:2]...)
		f.players[2].Post(f.path+"/join", nil).Refused(http.StatusConflict, "LEAGUE_NOT_OPEN", "is full")
		f.server.Restart()
		parlortest.Advance(time.Hour - time.Second)
		assert.Equal(t, "open", f.show("status"))
		parlortest.Advance(time.Second)
		assert.Equal(t, "[running,waiting]", f.show("[status,rounds.0.matches.0.status]"))

		f.path = lonely
		assert.Equal(t, "open", f.show("status"))
		f.players[2].Post(f.path+"/join", nil).Want(http.StatusOK)
		assert.Equal(t, "running", f.show("status"))
	})
}

func TestAnAbortedMatchIsPlayedAgainWhenItsPlayersAreFree(t *testing.T) {
	withField(t, 3, func(t *testing.T, f *field) {
		f.start(object{})
		replay := func(by *parlortest.Client, id string) parlortest.Response {
			return by.Post(f.path+"/matches/"+id+"/replay", nil)
		}
		replay(f.organiser, "R1M1").Refused(http.StatusConflict, "LEAGUE_MATCH_NOT_REPLAYABLE", "not aborted")
		replay(f.organiser, "R9M1").Refused(http.StatusNotFound, "NOT_FOUND", "no match")
		f.abort(f.waiting()[0])
		assert.Equal(t, "2", f.show("currentRound"))
		replay(f.players[1], "R1M1").Refused(http.StatusForbidden, "FORBIDDEN", "creator or the admin")
		replay(f.organiser, "R1M1").Want(http.StatusOK)
		replay(f.organiser, "R1M1").Want(http.StatusOK)
		assert.Equal(t, "[[finished,scheduled],[waiting],[scheduled]]", f.show("rounds.#.matches.#.status"))
		f.playRound()
		assert.Equal(t, "[[finished,waiting],[finished],[scheduled]]", f.show("rounds.#.matches.#.status"))
		f.server.Restart()
		f.playRound()

		// The last match is aborted, which ends the league, and playing it again reopens that.
		f.abort(f.waiting()[0])
		assert.Equal(t, "[finished,[1,1,2]]", f.show("[status,standings.#.played]"))
		replay(f.server.Admin(), "R3M1").Want(http.StatusOK)
		assert.Equal(t, "running", f.show("status"))
		f.playRound()
		assert.Equal(t, "[finished,[6,3,0],[2,2,2]]", f.show("[status,standings.#.points,standings.#.played]"))
	})
}

func TestAnExcerptHasItsPlayersMatchesAndTheNamesOfTheirOpponents(t *testing.T) {
	withField(t, 4, func(t *testing.T, f *field) {
		f.start(object{})
		f.playRound()
		whole := f.path
		for query, want := range map[string]string{
			"playerId=agent-bot4": "[[4],[1,1,1],{1:bot1,2:bot2,3:bot3}]",
			"limit=2&offset=1":    "[[3,2],[2,2,1],{1:bot1,4:bot4}]",
			"offset=9":            "[[],[0,0,0]]",
			"playerId=nobody":     "[[],[0,0,0]]",
		} {
			f.path = whole + "?" + query
			assert.Equal(t, want, f.show("[standings.#.playerId,rounds.#.matches.#,names]"), query)
		}
		f.organiser.Get(whole+"?limit=0").Refused(http.StatusBadRequest, "MESSAGE_MALFORMED", "limit")
	})
}

func TestARatingIsProvisionalUntilItHasEnoughMatchesAndOpponents(t *testing.T) {
	withField(t, 4, func(t *testing.T, f *field) {
		beat := func(opponent int) string {
			win(parlortest.NewRoom("tic_tac_toe", nil, f.players[0], f.players[opponent]), 0)
			return f.organiser.Get("/api/leaderboard").Want(http.StatusOK).Get("data.players.#.provisional").Raw
		}
		for range 20 {
			assert.Equal(t, "[true,true]", beat(1))
		}
		assert.Equal(t, "[true,true,true]", beat(2))
		assert.Equal(t, "[false,true,true,true]", beat(3))

		f.start(object{})
		for range 3 {
			f.playRound()
		}
		assert.Equal(t, "true", f.organiser.Get("/api/leaderboard?playerId=agent-bot4").Want(http.StatusOK).Get("data.players.0.provisional").Raw,
			"three opponents, but four matches")
	})
}

func TestOpeningsChangeWithTheRoundAndComeBackWithTheSeatsSwapped(t *testing.T) {
	withField(t, 2, func(t *testing.T, f *field) {
		at := func(position int) object { return object{"position": position} }
		f.organiser.Post("/api/leagues", object{"gameId": "tic_tac_toe", "openings": []any{[]object{at(4)}, []object{at(4), at(4)}}}).
			Refused(http.StatusBadRequest, "OPTION_INVALID", "opening 2 of 2")

		f.start(object{"cycles": 5, "openings": []any{[]object{at(4)}, object{"opening": []object{at(0), at(1)}}}})
		var starts []string
		for range 5 {
			room := f.roomOf(f.waiting()[0])
			starts = append(starts, room.State().Get("[players.0.name,options.opening.#.position,options.rated]").Raw)
			playOut(room)
			f.server.Restart()
		}
		assert.Equal(t, []string{
			`["bot1",[4],false]`, `["bot2",[4],false]`, `["bot1",[0,1],false]`, `["bot2",[0,1],false]`, `["bot1",[4],false]`,
		}, starts)
	})
}

func TestARecordAndItsPGNSayWhereTheGameCameFrom(t *testing.T) {
	withField(t, 2, func(t *testing.T, f *field) {
		const fen = "7k/8/8/8/8/8/8/KR6 w - - 0 1"
		f.start(object{"gameId": "chess", "name": `The "Open"`, "cycles": 2, "openings": []object{{"fen": fen}}})
		var id string
		for range 2 {
			played := f.roomOf(f.waiting()[0]).Start()
			played.Players[1].Post(played.Path("/resign"), nil).Want(http.StatusOK)
			id = played.ID
		}
		var record room.Record
		require.NoError(t, json.Unmarshal([]byte(f.organiser.Get("/api/rooms/"+id+"/record").Want(http.StatusOK)), &record))
		link := f.server.URL + "/matches/" + id
		assert.Equal(t, room.Provenance{URL: link, Event: `The "Open"`, Round: 2, LeagueID: f.show("leagueId"), MatchID: "R2M1"}, record.Provenance)
		text, err := pgn.Export(&record)
		require.NoError(t, err)
		for _, tag := range []string{`[Event "The \"Open\""]`, `[Site "` + link + `"]`, `[Round "2"]`, `[FEN "` + fen + `"]`} {
			assert.Contains(t, text, tag)
		}
	})
}
