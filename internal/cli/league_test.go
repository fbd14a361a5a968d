package cli_test

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/cli"
)

// league runs "parlor league" with a key.
func (h botHome) league(key string, args ...string) *botTool {
	tool := &botTool{t: h.t, lines: make(chan string)}
	close(tool.lines)
	var stdout strings.Builder
	args = append(append([]string{"league"}, args...), "--server", h.URL, "--key", key)
	tool.status = cli.Run(h.t.Context(), new(cli.LeagueCommands), args, &cli.Env{Stdout: &stdout, Stderr: &tool.stderr})
	tool.stdout = stdout.String()
	return tool
}

func (h botHome) organise(args ...string) *botTool { return h.league(h.Admin().Key, args...) }

func (h botHome) createLeague(flags ...string) string {
	return strings.TrimSpace(h.organise(append([]string{"create", "--option", "readySec=600"}, flags...)...).ok())
}

func (h botHome) leagueBot(id, name string) *botTool {
	bot := startTool(h.t, nil, "bot", "--server", h.URL, "--key-dir", h.keys, "--league", id, "--name", name)
	bot.until("entered in the league")
	return bot
}

func TestBotsPlayEveryFormatOfLeague(t *testing.T) {
	for name, test := range map[string]struct {
		flags []string
		shown string
	}{
		"swiss":       {[]string{"--game", "tic_tac_toe", "--format", "swiss", "--rounds", "2"}, `(?s)swiss, 5 players: finished, 4 of 4 .*Buchholz`},
		"knockout":    {[]string{"--game", "tic_tac_toe", "--format", "knockout", "--max-tie-matches", "1"}, `(?s)4 of 4 .*\(eliminated\)`},
		"three seats": {[]string{"--game", "texas_holdem", "--option", "seats=3", "--option", "hands=1"}, `(?s)5 of 5 .*R1M1 +P0\d \d, P0\d \d, P0\d \d`},
	} {
		t.Run(name, func(t *testing.T) {
			home := newBotHome(t)
			id := home.createLeague(append(test.flags, "--max-players", "5")...)
			var bots []*botTool
			for _, name := range []string{"ada", "bob", "cyd", "dee", "eve"} {
				bots = append(bots, home.leagueBot(id, name))
			}
			for _, bot := range bots {
				assert.Regexp(t, `the league is over: rank \d of 5`, bot.ok())
			}
			assert.Regexp(t, test.shown, home.organise("show", id, "--rounds").ok())
			assert.Contains(t, home.organise("show", id, "--matches-csv").ok(), home.URL+"/matches/")
			assert.Contains(t, home.organise("show", id, "--full-csv").ok(), "performanceLow")
		})
	}
}

func TestABotEntersASwissLateAndStopsWhenItIsRemoved(t *testing.T) {
	home := newBotHome(t)
	id := home.createLeague("--game", "tic_tac_toe", "--format", "swiss", "--round-count", "2")
	// Round 1 lasts until this player, who never comes, withdraws.
	idle := home.Register("idle")
	idle.Post("/api/leagues/"+id+"/join", nil).Want(http.StatusOK)
	ada := home.leagueBot(id, "ada")
	home.organise("start", id).ok()
	late, unwanted := home.leagueBot(id, "late"), home.leagueBot(id, "unwanted")

	home.organise("remove", id, "nobody").fails(1, `no player "nobody"`)
	home.organise("replay", id, "R1M1").fails(1, "was not aborted")
	assert.Contains(t, home.organise("remove", id, "P04").ok(), "P04 unwanted is no longer playing")
	assert.Contains(t, unwanted.ok(), "no longer in the league: removed")
	home.league(idle.Key, "withdraw", id).ok()
	assert.Contains(t, late.ok(), "started against ada")
	assert.Contains(t, ada.ok(), "the league is over")
}

func TestALeagueTakesOpeningsFromABookAndAStartTime(t *testing.T) {
	home := newBotHome(t)
	terms := func(flags ...string) string {
		id := home.createLeague(append(flags, "--game", "chess")...)
		return home.Stranger().Get("/api/leagues/" + id).Want(http.StatusOK).Get("data.league.[openingCount,startsAt]").Raw
	}
	book := filepath.Join(t.TempDir(), "book.pgn")
	require.NoError(t, os.WriteFile(book, []byte("[Event \"?\"]\r\n\r\n1. e4 e5 *\r\n\r\n[Event \"?\"]\r\n\r\n1. d4 d5 *\r\n"), 0o600))
	assert.Equal(t, "[2,null]", terms("--openings", book))
	assert.Regexp(t, `^\[100,"20`, terms("--openings", "random:2", "--starts-at", "90m"))

	require.NoError(t, os.WriteFile(book, []byte("[Event \"?\"]\n\n1. e5 *\n"), 0o600))
	home.organise("create", "--game", "chess", "--openings", book).fails(1, "line 3")
	home.organise("create", "--game", "chess", "--starts-at", "noon").fails(1, "RFC 3339")
}
