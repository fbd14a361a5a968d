package league

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/outbound"
)

// tableAfter ranks one-letter players after matches such as "a>b", a round each.
// "=" is a draw, "!" a technical win, "x" a double forfeit and "?" an aborted match.
func tableAfter(players, matches string) []Standing {
	seats := map[byte][2]SeatResult{
		'>': {{Outcome: history.Win, Moves: 1, ThinkingSec: 1, Choice: "even"}, {Outcome: history.Loss, Moves: 1, Choice: "odd"}},
		'=': {{Outcome: history.Draw, Moves: 3, ThinkingSec: 2, Choice: "odd"}, {Outcome: history.Draw, Moves: 1, Choice: "odd"}},
		'!': {{Outcome: history.Win}, {Outcome: history.Loss, Forfeited: true}},
		'x': {{Outcome: history.Loss, Forfeited: true}, {Outcome: history.Loss, Forfeited: true}},
		'?': {{Outcome: history.Cancelled, Moves: 9}, {Outcome: history.Cancelled}},
	}
	var entrants []Entrant
	for i, id := range strings.Split(players, "") {
		entrants = append(entrants, Entrant{PlayerID: id, Name: id, Number: i + 1})
	}
	var rounds []Round
	for text := range strings.FieldsSeq(matches) {
		match := Match{Players: [2]string{text[:1], text[2:]}}
		match.settle("", &Result{Seats: seats[text[1]]})
		rounds = append(rounds, Round{Matches: []Match{match}})
	}
	return rank(entrants, rounds)
}

func TestTiebreakers(t *testing.T) {
	// In each case the expected order differs from the alphabetical one and, where possible,
	// from what the later tiebreakers would give. So only the tiebreaker under test explains it.
	for name, test := range map[string]struct{ matches, want string }{
		"points before wins":          {"b=y b=y b=y b=y a>y", "ba"},
		"head to head before rate":    {"b>a a>y y>b y>b", "ba"},
		"points among three":          {"c>a c>b b>a b>y a>y a>y", "cba"},
		"a circle goes to the rate":   {"a>b b>c c>a y>a y>a y>b", "cba"},
		"a drawn pair to the rate":    {"a=b a>y b>y y>a", "ba"},
		"rate before wins":            {"b>y b=y b=y b=y a>y a>y" + strings.Repeat(" y>a", 7), "ba"},
		"wins when rates are equal":   {"b>y b>y a>y a=y a=y a=y" + strings.Repeat(" y>b", 6), "ba"},
		"the id when all else is too": {"a=b b=c a=c", "abc"},
	} {
		var order string
		for i, s := range tableAfter("cbay", test.matches) {
			assert.Equal(t, i+1, s.Rank)
			if strings.Contains(test.want, s.PlayerID) {
				order += s.PlayerID
			}
		}
		assert.Equal(t, test.want, order, name)
	}
}

func TestCalledPlayersAreTiedByTheirAliases(t *testing.T) {
	called := Contact{Target: outbound.Target{URL: "http://player.example"}}
	table := rank([]Entrant{{PlayerID: "z", Number: 1, Contact: called}, {PlayerID: "a", Number: 2, Contact: called}}, nil)
	assert.Equal(t, "P01", table[0].Alias)
}

func TestStatistics(t *testing.T) {
	row, err := json.Marshal(tableAfter("abc", "a>b a=c b!a axc a?b bxc")[0])
	require.NoError(t, err)
	assert.JSONEq(t, `{"rank":1,"playerId":"a","alias":"P01","name":"a","played":4,"wins":1,"draws":1,"losses":2,"points":4,
		"winRate":0.25,"drawRate":0.25,"lossRate":0.5,"technicalLosses":2,"avgResponseSec":0.75,"choices":{"even":1,"odd":1},
		"opponents":{"b":{"wins":1,"draws":0,"losses":1},"c":{"wins":0,"draws":1,"losses":1}},
		"pointsByRound":[3,1,0,0,null,null]}`, string(row))
}

func TestNamesStayTextInCSV(t *testing.T) {
	cellFor := func(name string) string {
		file := bytes.TrimPrefix(CSV([]Standing{{PlayerID: name, Name: name}}), []byte("\uFEFF"))
		rows, err := csv.NewReader(bytes.NewReader(file)).ReadAll()
		require.NoError(t, err)
		require.Len(t, rows, 2)
		require.Equal(t, rows[1][1], rows[1][2])
		return rows[1][2]
	}
	for _, name := range []string{"=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "＝1", "007", "1e5", "TRUE", "mar-1", "'quoted"} {
		assert.Equal(t, "'"+name, cellFor(name))
	}
	for _, name := range []string{"Ada", "小明", `Ada, "the first"`, "two\nlines", "Mary", "trueman"} {
		assert.Equal(t, name, cellFor(name))
	}
	assert.True(t, bytes.HasPrefix(CSV([]Standing{{Name: "小明"}}), []byte("\uFEFFrank,")))
	assert.True(t, bytes.HasPrefix(CSV([]Standing{{Name: "Ada"}}), []byte("rank,")))
}
