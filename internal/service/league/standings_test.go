package league

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/wsproto"
)

// tableAfter ranks one-letter players after matches such as "a>b", a round each.
// "=" is a draw, "!" a technical win, "x" a double forfeit and "?" an aborted match.
func tableAfter(players, matches string) []Standing { return tableOf(RoundRobin, players, matches) }

func tableOf(format Format, players, matches string) []Standing {
	seats := map[byte][]SeatResult{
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
		match := Match{Players: []string{text[:1], text[2:]}}
		match.settle("", &Result{Seats: seats[text[1]], Played: text[1] != '!' && text[1] != 'x'})
		rounds = append(rounds, Round{Number: len(rounds) + 1, Matches: []Match{match}})
	}
	report := Report{League: League{Format: format}, Entrants: entrants, Rounds: rounds}
	report.rank()
	report.ratePerformances()
	return report.Standings
}

func TestOnlyPlayersWhomNothingButTheAlphabetSeparatesAreTied(t *testing.T) {
	var rows []string
	for _, s := range tableAfter("abcdef", "a>b b>c c>a d>e e>f d>f") {
		rows = append(rows, fmt.Sprint(s.PlayerID, s.Rank, s.SharedRank, s.Tied))
	}
	assert.Equal(t, []string{"d1 1 false", "a2 2 true", "b3 2 true", "c4 2 true", "e5 5 false", "f6 6 false"}, rows)
}

func TestASwissBreaksTiesByBuchholzBeforeTheirOwnMatch(t *testing.T) {
	var rows []string
	for _, s := range tableOf(Swiss, "abxy", "a>b b>x x>y x>y y>a y>a y>a y>a x>y x>y x>y x>y x>b x>b")[2:] {
		rows = append(rows, fmt.Sprint(s.PlayerID, s.Points, *s.Buchholz))
	}
	assert.Equal(t, []string{"b3 75", "a3 51"}, rows)
}

func TestCopiesOfOneBotHaveIntervalsThatSayTheirRanksAreNoise(t *testing.T) {
	const players, leagues = "abcdefgh", 100
	random, covered := rand.New(rand.NewPCG(1, 2)), 0
	for range leagues {
		var matches []string
		for i, a := range players {
			for _, b := range players[:i] {
				matches = append(matches, []string{fmt.Sprintf("%c>%c", a, b), fmt.Sprintf("%c>%c", b, a)}[random.IntN(2)])
			}
		}
		for _, s := range tableAfter(players, strings.Join(matches, " ")) {
			if s.Performance.Low <= 0 && 0 <= s.Performance.High {
				covered++
			}
		}
	}
	assert.GreaterOrEqual(t, covered, leagues*len(players)*93/100)

	lead := tableAfter("ab", strings.Repeat("a>b ", 36)+strings.Repeat("b>a ", 4))
	assert.Greater(t, lead[0].Performance.Low, lead[1].Performance.High, "a real lead shows")
	assert.Nil(t, tableAfter("ab", "a!b")[0].Performance, "a match that never began shows nothing")
}

func TestThreeSeatsOrMoreScoreByPlaceOrBySide(t *testing.T) {
	won := func(score int, role string) SeatResult {
		return SeatResult{Outcome: history.Win, Score: score, Side: wsproto.Side{Role: role}}
	}
	lost := func(score int, role string) SeatResult {
		return SeatResult{Outcome: history.Loss, Score: score, Side: wsproto.Side{Role: role}}
	}
	forfeited := SeatResult{Outcome: history.Loss, Forfeited: true, Score: 900}
	for want, seats := range map[string][]SeatResult{
		"[2 6 0 4]": {lost(5, ""), won(90, ""), lost(0, ""), lost(7, "")},
		"[4 1 1]":   {won(9, ""), lost(0, ""), lost(0, "")},
		"[4 0 0]":   {won(2, "landlord"), lost(-1, "farmer"), lost(-1, "farmer")},
		"[0 4 4]":   {lost(-2, "landlord"), won(1, "farmer"), won(1, "farmer")},
		"[0 0 4]":   {forfeited, forfeited, won(1, "")},
	} {
		assert.Equal(t, want, fmt.Sprint((&Result{Seats: seats}).points()))
	}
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
	report := Report{Entrants: []Entrant{{PlayerID: "z", Number: 1, Contact: called}, {PlayerID: "a", Number: 2, Contact: called}}}
	report.rank()
	assert.Equal(t, "P01", report.Standings[0].Alias)
}

func TestStatistics(t *testing.T) {
	first := tableAfter("abc", "a>b a=c b!a axc a?b bxc")[0]
	assert.Positive(t, first.Performance.Rating)
	first.Performance = nil
	row, err := json.Marshal(first)
	require.NoError(t, err)
	assert.JSONEq(t, `{"rank":1,"tied":false,"sharedRank":1,"status":"playing","performance":null,
		"playerId":"a","alias":"P01","name":"a","played":4,"wins":1,"draws":1,"losses":2,"points":4,
		"winRate":0.25,"drawRate":0.25,"lossRate":0.5,"technicalLosses":2,"avgResponseSec":0.75,"choices":{"even":1,"odd":1},
		"opponents":{"b":{"wins":1,"draws":0,"losses":1},"c":{"wins":0,"draws":1,"losses":1}},
		"pointsByRound":[3,1,0,0,null,null]}`, string(row))
}

func TestNamesStayTextInCSV(t *testing.T) {
	file := func(name string) []byte {
		return (&Report{Standings: []Standing{{PlayerID: name, Name: name}}}).StandingsCSV(false)
	}
	cellFor := func(name string) string {
		text := bytes.TrimPrefix(file(name), []byte("\uFEFF"))
		rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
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
	assert.True(t, bytes.HasPrefix(file("小明"), []byte("\uFEFFrank,")))
	assert.True(t, bytes.HasPrefix(file("Ada"), []byte("rank,")))
}
