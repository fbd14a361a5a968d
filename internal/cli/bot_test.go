package cli_test

import (
	"bufio"
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// botTool is one of the commands for bots, running in this process.
type botTool struct {
	t         *testing.T
	interrupt context.CancelFunc
	lines     chan string
	stdout    string // as far as it has been read
	stderr    strings.Builder
	status    int
}

func startTool(t *testing.T, games []engine.Game, args ...string) *botTool {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	tool := &botTool{t: t, interrupt: cancel, lines: make(chan string, 1000)}
	reader, writer := io.Pipe()
	go func() {
		tool.status = cli.Run(ctx, new(cli.BotCommands), args, &cli.Env{Stdout: writer, Stderr: &tool.stderr, Games: games})
		_ = writer.Close()
	}()
	go func() {
		defer close(tool.lines)
		for scanner := bufio.NewScanner(reader); scanner.Scan(); {
			tool.lines <- scanner.Text() + "\n"
		}
	}()
	t.Cleanup(func() { tool.wait() })
	return tool
}

func runTool(t *testing.T, args ...string) *botTool { return startTool(t, nil, args...).wait() }

// until reads up to a line that has the text.
func (b *botTool) until(text string) {
	b.t.Helper()
	for line := range b.lines {
		b.stdout += line
		if strings.Contains(line, text) {
			return
		}
	}
	require.FailNow(b.t, "it ended without printing "+text, "%s%s", b.stdout, &b.stderr)
}

func (b *botTool) wait() *botTool {
	for line := range b.lines {
		b.stdout += line
	}
	return b
}

// ok returns the output of a run that must succeed.
func (b *botTool) ok() string {
	b.t.Helper()
	require.Zero(b.t, b.wait().status, "%s%s", b.stdout, &b.stderr)
	return b.stdout
}

func (b *botTool) fails(status int, message string) {
	b.t.Helper()
	assert.Equal(b.t, status, b.wait().status, message)
	assert.Contains(b.t, b.stderr.String(), message)
}

// botHome is a server, and a folder for the keys to it.
type botHome struct {
	*parlortest.Server
	t    *testing.T
	keys string
}

func newBotHome(t *testing.T) botHome {
	t.Parallel()
	return botHome{parlortest.Start(t, parlor.Config{}), t, t.TempDir()}
}

func (h botHome) bot(args ...string) *botTool {
	return startTool(h.t, nil, append([]string{"bot", "--server", h.URL, "--key-dir", h.keys, "--game", "tic_tac_toe"}, args...)...)
}

var playingAs = regexp.MustCompile(`playing \w+ as (\S+)`)

func TestBotPlaysTheHouseAndKeepsItsKey(t *testing.T) {
	home := newBotHome(t)
	first := home.bot("--against", "house:random")
	assert.Regexp(t, `(?m)^(won|drew|lost) against house:random`, first.ok())
	assert.NotContains(t, first.stdout+first.stderr.String(), "ak_live_")

	second := home.bot("--against", "house:strong", "--strategy", "strong", "-n", "2").ok()
	assert.Contains(t, second, "0 won, 2 drawn, 0 lost")
	id := playingAs.FindStringSubmatch(second)[1]
	assert.Equal(t, playingAs.FindStringSubmatch(first.stdout)[1], id)

	var firstSeats []string
	for _, match := range regexp.MustCompile(`/live/(\w+)`).FindAllStringSubmatch(second, -1) {
		firstSeats = append(firstSeats, home.Stranger().Get("/api/rooms/"+match[1]).Want(200).Text("data.room.players.0.id"))
	}
	assert.Equal(t, []string{id, "house:strong"}, firstSeats)

	poker := home.bot("--game", "texas_holdem", "--against", "house:random", "--option", "seats=3", "--option", "hands=1").ok()
	assert.Contains(t, poker, "started against house:random, house:random:")
}

func TestTwoNamelessBotsMeetInTheQueue(t *testing.T) {
	home := newBotHome(t)
	bots := []*botTool{home.bot("-n", "2"), home.bot("-n", "2")}
	for _, bot := range bots {
		assert.Equal(t, 2, strings.Count(bot.ok(), ", rating "))
	}
}

func TestBotPlaysOnlyTheChallengesThatItIsToldToAccept(t *testing.T) {
	home := newBotHome(t)
	queueing := home.bot("--name", "cyd")
	choosy := home.bot("--name", "ada", "--accept-from", "Bob", "-n", "1")
	queueing.until("waiting in the queue")
	choosy.until("waiting for challenges")

	home.bot("--name", "eve", "--against", "ada").fails(1, "the match was called off: ada declined the invitation")
	home.bot("--name", "bob", "--against", "cyd").fails(1, "cyd declined the invitation")
	home.bot("--name", "bob", "--against", "ada").ok()
	assert.Regexp(t, `(?s)declined a challenge from agent-eve.*started against bob`, choosy.ok())
	queueing.interrupt()
	assert.NotContains(t, queueing.ok(), "started")
}

func TestAcceptFromNeverMeansTwoPlayers(t *testing.T) {
	home := newBotHome(t)
	home.bot("--name", "bob", "--against", "house:random").ok()
	// The stranger's name is bob's id.
	stranger := []string{"--name", "agent-bob", "--against"}
	vague := home.bot("--name", "ada", "--accept-from", "agent-bob")
	exact := home.bot("--name", "cyd", "--accept-from", "id:agent-bob", "-n", "1")
	vague.until("waiting for challenges")
	exact.until("waiting for challenges")

	home.bot(append(stranger, "ada")...).fails(1, "ada declined")
	vague.until("agent-bob means two players, so give --accept-from id:agent-agent-bob or id:agent-bob")
	vague.interrupt()
	vague.ok()
	home.bot(append(stranger, "cyd")...).fails(1, "cyd declined")
	home.bot("--name", "bob", "--against", "cyd").ok()
	exact.ok()
}

func TestBotsPlayALeagueToItsEnd(t *testing.T) {
	home := newBotHome(t)
	admin := home.Admin()
	id := admin.Post("/api/leagues", parlortest.Object{"gameId": "even_odd", "name": "Cup", "options": parlortest.Object{"readySec": 600}}).
		Want(201).Text("data.league.leagueId")
	home.bot("--league", id).fails(1, "that league plays even_odd, not tic_tac_toe")

	var bots []*botTool
	for _, strategy := range []string{"random", "strong", "random"} {
		bot := startTool(t, nil, "bot", "--server", home.URL, "--key-dir", home.keys, "--league", id, "--strategy", strategy)
		bot.until("entered in the league")
		bots = append(bots, bot)
	}
	admin.Post("/api/leagues/"+id+"/start", nil).Want(200)
	for _, bot := range bots {
		assert.Regexp(t, `the league is over: rank \d of 3`, bot.ok())
		assert.Equal(t, 2, strings.Count(bot.stdout, "started against"))
	}
}

func TestBotKeys(t *testing.T) {
	home := newBotHome(t)
	ada := home.Register("ada")
	assert.Contains(t, home.bot("--key", " "+ada.Key+"\r\n", "--against", "house:random").ok(), "as agent-ada")
	home.bot("--key", "ak_live_wrong").fails(1, "--key: ")
	home.bot("--name", "ada").fails(1, "the name ada is taken")
	home.bot("--name", "a b").fails(1, `cannot register "a b": name may hold only`)

	home.bot("--name", "bob", "--against", "house:random").ok()
	files, err := filepath.Glob(filepath.Join(home.keys, "*", "*.key"))
	require.NoError(t, err)
	require.Len(t, files, 1)
	require.NoError(t, os.WriteFile(files[0], []byte("ak_live_stale"), 0o600))
	home.bot("--name", "bob").fails(1, "the server no longer takes the key in "+files[0])

	// A key from before the server's data was deleted.
	require.NoError(t, os.Rename(files[0], strings.Replace(files[0], "agent-bob", "agent-cyd", 1)))
	assert.Contains(t, home.bot("--name", "cyd", "--against", "house:random").ok(), "as agent-cyd")
}

func TestBrokenProgramStopsTheBotWhoseNextRunPlaysOn(t *testing.T) {
	home := newBotHome(t)
	broken := home.bot("--against", "house:random", "--option", "turnSec=600", "--exec", `sh -c 'read -r turn; echo Traceback >&2; exit 1'`)
	broken.fails(1, "crashed (exit status 1)")
	assert.Contains(t, broken.stderr.String(), "\nTraceback\nparlor: the bot ")
	assert.Contains(t, broken.stdout, "unfinished matches: 1")

	mended := home.bot("--accept", "-n", "1").ok()
	assert.Contains(t, mended, regexp.MustCompile(`/live/\w+`).FindString(broken.stdout))
	assert.NotContains(t, mended, "timeout")
}

func TestBotSaysWhatIsWrongWithItsFlags(t *testing.T) {
	home := newBotHome(t)
	runTool(t, "bot", "--server", home.URL).fails(2, "say what to play with --game")
	home.bot("--exec", "a", "--uci", "b").fails(2, "can't be used together")
	home.bot("--option", "turnSec=5").fails(2, "go with --against")
	home.bot("--exec", "python3", "bot.py", "--depth", "3").fails(2, "goes inside the quotes of --exec")
	home.bot("--exec", "java", "-jar", "bot.jar").fails(2, "put the whole command in quotes")
	home.bot("--llm-url", "http://127.0.0.1:1").fails(2, "name the model with --llm")
	home.bot("--startup-time", "0s").fails(2, "--startup-time must be more than 0")
	home.bot("--min-turn-sec", "NaN").fails(2, "--min-turn-sec must be from 0")
	home.bot("--game", "chess", "--uci", "cat", "--uci-option", "Hash").fails(1, "must be like Hash=64")
	home.bot("--strategy", "best").fails(2, "--strategy must be random or strong")
	home.bot("--game", "tictactoe").fails(1, `there is no game "tictactoe"; try one of tic_tac_toe`)
	home.bot("--server", "ftp://127.0.0.1").fails(1, "--server must be a URL")
	home.bot("--against", "nobody").fails(1, "nobody")
	home.bot("--against", "house:random", "--clock", "5m").fails(1, "--clock must be seconds")
	home.bot("--server", strings.Replace(home.URL, "http", "ws", 1)+"/ws", "--against", "house:random").ok()
}
