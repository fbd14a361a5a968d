package pgn_test

import (
	"fmt"
	"strings"
	"testing"

	lib "github.com/corentings/chess/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor/internal/game/pgn"
	"github.com/parlor/parlor/internal/testing/matchtest"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

func recordOf(t *testing.T, gameID, options string, bots ...string) *room.Record {
	return new(matchtest.Record(t, gameID, options, 0, bots...))
}

// playing returns the spec of a bot that plays these moves in order.
func playing(moves string) string {
	return `exec:sh -c 'for m in ` + moves + `; do read -r t; echo {\"move\":\"$m\"}; done'`
}

func TestSeriesGivesAGameEach(t *testing.T) {
	record := recordOf(t, "chess", `{"series":{"games":2},"illegalMove":"forfeit","clock":{"initialSec":600,"incrementSec":2}}`,
		playing("f2f3 g2g4 e7e4"), playing("e7e5 d8h4 g1f3"))
	text, err := pgn.Export(record)
	require.NoError(t, err)
	name := func(moves string) string {
		return `exec:sh -c 'for m in ` + moves + `; do read -r t; echo {\\\"move\\\":\\\"$m\\\"}; done'`
	}
	game := func(round int, white, black, result, termination, moves string) string {
		return fmt.Sprintf(`[Event "Parlor challenge"]
[Site "?"]
[Date "%s"]
[Round "%d"]
[White "%s"]
[Black "%s"]
[Result "%s"]
[GameId "%s"]
[Termination "%s"]
[TimeControl "600+2"]

%s %[5]s

`, record.CreatedAt.Format("2006.01.02"), round, name(white), name(black), result, record.ID, termination, moves)
	}
	assert.Equal(t, game(1, "f2f3 g2g4 e7e4", "e7e5 d8h4 g1f3", "0-1", "normal", "1. f3 e5 2. g4 Qh4#")+
		game(2, "e7e5 d8h4 g1f3", "f2f3 g2g4 e7e4", "1-0", "rules infraction", "1. Nf3"), text)
}

func TestAnotherReaderReachesTheSamePosition(t *testing.T) {
	record := recordOf(t, "chess", "", "random", "random")
	text, err := pgn.Export(record)
	require.NoError(t, err)
	for line := range strings.Lines(text) {
		assert.LessOrEqual(t, len(line), 80)
	}
	read, err := lib.PGN(strings.NewReader(text))
	require.NoError(t, err)
	final := gjson.GetBytes(record.Events[len(record.Events)-1].Payload, "state.fen").String()
	assert.Equal(t, strings.Fields(final)[:3], strings.Fields(lib.NewGame(read).FEN())[:3])
}

func TestOtherGamesHaveNone(t *testing.T) {
	_, err := pgn.Export(recordOf(t, "tic_tac_toe", "", "random", "random"))
	assert.EqualError(t, err, "only chess has PGN, and this is a record of tic_tac_toe")
}

func TestARecordWithoutItsPlayersIsRefused(t *testing.T) {
	damaged := &room.Record{Events: []room.RecordEvent{{Type: wsproto.TypeMatchStarted, Payload: []byte("{}")}}}
	damaged.GameID = "chess"
	_, err := pgn.Export(damaged)
	assert.ErrorContains(t, err, "0 players")
}
