package cli_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/tictactoe"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

var firstListedMove = regexp.MustCompile(`# Your legal moves\n\n<data>\n(.*)`)

// startModel serves a model on loopback. It first misbehaves in each of the given ways,
// and from then on plays the first move that its prompt lists.
func startModel(t *testing.T, troubles ...string) (url string) {
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		prompt := gjson.GetBytes(body, "messages.0.content").Str
		content, finish, trouble := "The first looks fine.\nMOVE: "+firstListedMove.FindStringSubmatch(prompt)[1], "stop", ""
		if n := int(requests.Add(1)); n <= len(troubles) {
			trouble = troubles[n-1]
		}
		switch trouble {
		case "429":
			w.Header().Set("Retry-After", "0.1")
			w.WriteHeader(http.StatusTooManyRequests)
		case "500":
			w.WriteHeader(http.StatusInternalServerError)
		case "silence":
			<-request.Context().Done()
		case "truncated":
			finish = "length"
		case "empty":
			content = ""
		case "unreadable":
			content = "What a fine game!"
		case "illegal":
			content = `MOVE: {"position":99}`
		}
		fmt.Fprintf(w, `{"choices":[{"message":{"content":%q},"finish_reason":%q}],"usage":{"prompt_tokens":90,"completion_tokens":10}}`, content, finish)
	}))
	t.Cleanup(server.Close)
	return server.URL + "/v1/"
}

func TestModelPlaysThroughEveryTroubleOfItsServer(t *testing.T) {
	home := newBotHome(t)
	url := startModel(t, "429", "500", "truncated", "empty", "unreadable", "illegal", "illegal", "illegal", "silence")
	said := home.bot("--game", "gomoku", "--llm", "big", "--llm-url", url, "--against", "house:random", "--option", "turnSec=6").ok()
	assert.NotContains(t, said, "(timeout)")
	assert.Contains(t, said, "A fallback played 3 of the")
	assert.Regexp(t, `big: turns \d+, tokens \d+00 \(\d+ in, \d+ out\), retries 6, fallbacks 3; HTTP 429 ×1, HTTP 500 ×1, empty ×1, .*silence ×1, truncated ×1`, said)

	id := regexp.MustCompile(`/live/(\w+)`).FindStringSubmatch(said)[1]
	notes := home.Stranger().Get("/api/rooms/" + id + "/record").Want(200).Get(`events.#(type=="action_applied")#.note`).Array()
	assert.Contains(t, notes[0].Str, "Fallback: the strong strategy played this move, because the model's answer was unreadable")
	assert.Contains(t, notes[2].Str, "did not answer in time")
	assert.Contains(t, notes[3].Str, "The first looks fine.")
}

func TestModelPlaysAGameThatOnlyTheServerHas(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{Games: []engine.Game{renamedGame{tictactoe.Game}}})
	said := botHome{server, t, t.TempDir()}.bot("--game", "noughts", "--llm", "big", "--llm-url", startModel(t, "illegal", "unreadable"), "--against", "house:random")
	assert.Contains(t, said.ok(), "retries 2, fallbacks 0; illegal ×1, unreadable ×1")
	assert.NotContains(t, said.stderr.String(), "is shown JSON")
}

func TestSpentBudgetEndsABotsRun(t *testing.T) {
	said := newBotHome(t).bot("--llm", "big", "--llm-url", startModel(t), "--llm-token-budget", "200", "--against", "house:random", "-n", "5").ok()
	assert.Equal(t, 1, strings.Count(said, "started against"))
	assert.Regexp(t, `tokens 200 .*\nthe budget of 200 tokens is spent`, said)
}

func TestModelCanPlayEveryGameWithNoServer(t *testing.T) {
	t.Parallel()
	registry, err := builtin.Registry()
	assert.NoError(t, err)
	for _, game := range registry.Games() {
		info := game.Info()
		// The budget keeps long games short: the fallback plays them out.
		args := []string{"match", "-n", "1", "--seed", "1", "--llm-url", startModel(t), "--llm-token-budget", "500", "--llm-fallback", "random", info.ID, "llm:big"}
		for range info.MinSeats - 1 {
			args = append(args, "random")
		}
		run := runTool(t, args...)
		assert.Regexp(t, `big: turns \d+, tokens [1-5]00 .*retries 0, fallbacks \d+\n`, run.ok(), info.ID)
	}
}

func TestModelThatMayNotFallBackForfeitsAndTheRunGoesOn(t *testing.T) {
	t.Parallel()
	run := runTool(t, "match", "tic_tac_toe", "m=llm:big", "random", "-n", "2", "--json",
		"--llm-url", startModel(t, "illegal", "illegal", "illegal"), "--llm-fallback", "none")
	run.fails(1, "forfeits: the model's answer was illegal")
	assert.Equal(t, `[2,1,2,0,{"illegal":3}]`,
		gjson.Get(run.stdout, "[matches,reasons.resignation,models.m.retries,models.m.fallbacks,models.m.problems]").Raw)
}

func TestTokenBudgetHoldsWhenARunIsResumed(t *testing.T) {
	t.Parallel()
	url, out := startModel(t), t.TempDir()
	play := func(matches string) gjson.Result {
		run := runTool(t, "match", "tic_tac_toe", "m=llm:big", "random", "-n", matches, "--out", out, "--json",
			"--llm-url", url, "--llm-token-budget", "200")
		return gjson.Get(run.ok(), "models.m")
	}
	first, resumed := play("1"), play("2")
	assert.Equal(t, "[180,20]", resumed.Get("[promptTokens,completionTokens]").Raw)
	assert.Equal(t, resumed.Get("turns").Int()-2, resumed.Get("fallbacks").Int())
	assert.GreaterOrEqual(t, resumed.Get("turns").Int(), first.Get("turns").Int()+2)
	assert.Contains(t, readFile(t, out, "records", "tic_tac_toe-0001.json"), "The first looks fine.")
	assert.NotContains(t, readFile(t, out, "records", "tic_tac_toe-0002.json"), "The first looks fine.")
}

func TestModelNeedsAServer(t *testing.T) {
	runTool(t, "match", "chess", "llm:big", "random").fails(1, "--llm-url")
	runTool(t, "match", "chess", "llm:big", "random", "--llm-url", "localhost:80").fails(1, "must be like http://")
	runTool(t, "match", "chess", "llm:big", "random", "--llm-key-env", "sk-secret").fails(2, "must be the name of a variable")
}

func TestComparisonNeverPassesAFallbackOffAsTheModel(t *testing.T) {
	t.Parallel()
	unknown := httptest.NewServer(http.NotFoundHandler())
	defer unknown.Close()
	runTool(t, "match", "tic_tac_toe", "llm:big", "llm:small", "-n", "2", "--llm-url", unknown.URL).fails(1, "check the model's name")

	out := t.TempDir()
	run := runTool(t, "match", "tic_tac_toe", "m=llm:big", "random", "-n", "1", "--out", out, "--llm-retries", "0", "--llm-url", startModel(t, "empty"))
	warnings := regexp.MustCompile(`A fallback played 1 of the \d turns of m,.*`).FindAllString(run.ok(), -1)
	require.Len(t, warnings, 1)
	assert.Equal(t, warnings[0], subjectOf(fetch(t, view(t, out), http.StatusOK)).Get("report.warnings.0").Str)
}

func TestAModelMayJoinARunThatHadNone(t *testing.T) {
	t.Parallel()
	args := []string{"match", "tic_tac_toe", "--out", t.TempDir(), "a=random", "b=random"}
	runTool(t, append(args, "-n", "2")...).ok()
	args = append(args, "m=llm:big", "-n", "6", "--llm-url", startModel(t))
	assert.Contains(t, runTool(t, args...).ok(), "m: turns")
	runTool(t, append(args, "--llm-hide-legal")...).fails(1, "the --llm flags was")
}
