package arena_test

import (
	"cmp"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

type object = parlortest.Object

const (
	rock, paper, scissors = "ROCK", "PAPER", "SCISSORS"
	salt                  = "A1b2C3d4E5f6G7h8"
	// rockSeed makes the easy bot open with ROCK four times.
	rockSeed = 3
	interval = 5 * time.Second
)

var advance = parlortest.Advance

// world is a server and the test that it serves.
type world struct {
	*testing.T
	*parlortest.Server
	viewer *parlortest.Client
}

func newWorld(t *testing.T, server *parlortest.Server) *world {
	return &world{t, server, server.Stranger()}
}

// inBubble runs a test whose clock moves only when it waits.
func inBubble(t *testing.T, config parlor.Config, test func(*world)) {
	t.Parallel()
	config.Arena.HouseSeed = cmp.Or(config.Arena.HouseSeed, rockSeed)
	parlortest.Bubble(t, config, func(t *testing.T, server *parlortest.Server) { test(newWorld(t, server)) })
}

func rpsOptions(options ...string) (config parlor.Config) {
	for _, option := range options {
		config.GameOption = append(config.GameOption, "rps."+option)
	}
	return config
}

// oneRound makes every match a single round.
var oneRound = rpsOptions("maxRounds=1")

// refused checks a status and the whole of the error envelope.
func (w *world) refused(r parlortest.Response, status int, code string) parlortest.JSON {
	w.Helper()
	assert.Equal(w, fmt.Sprint(status, " ", code), fmt.Sprint(r.Status, " ", r.Body.Text("error")), "%s", r.Body)
	assert.Equal(w, `["details","error","message"]`, r.Body.Get("@keys").Raw)
	assert.NotEmpty(w, r.Body.Text("message"))
	assert.True(w, r.Body.Get("details").IsObject())
	if status == http.StatusTooManyRequests {
		assert.Positive(w, r.Body.Int("details.retryAfter"))
		assert.Equal(w, r.Body.Text("details.retryAfter"), r.Header.Get("Retry-After"))
	}
	return r.Body
}

// is compares JSON with a format and its arguments.
func (w *world) is(got parlortest.JSON, format string, args ...any) {
	w.Helper()
	assert.JSONEq(w, fmt.Sprintf(format, args...), string(got))
}

// pick returns a part of some JSON, such as "[a,b.c]".
func pick(j parlortest.JSON, path string) parlortest.JSON { return parlortest.JSON(j.Get(path).Raw) }

// stamp is the time on the wire, a while from now.
func stamp(ahead time.Duration) string {
	return time.Now().Add(ahead).UTC().Format("2006-01-02T15:04:05.000Z")
}

// database is a second connection, to look behind the server or to break its disk.
func (w *world) database() *sql.DB {
	db, err := sql.Open("sqlite", filepath.Join(w.Data, "parlor.db")+"?_pragma=busy_timeout(30000)")
	require.NoError(w, err)
	w.Cleanup(func() { _ = db.Close() })
	return db
}

func (w *world) exec(statement string) {
	w.Helper()
	_, err := w.database().Exec(statement)
	require.NoError(w, err)
}

// bot is an agent. Its client has the key for this API and for the native one.
type bot struct {
	*parlortest.Client
	w *world
}

func (w *world) withKey(id, key string) *bot {
	return &bot{(&parlortest.Client{Server: w.Server, ID: id, Key: key}).With("x-agent-key", key), w}
}

func (w *world) apply(form object) (*bot, parlortest.JSON) {
	w.Helper()
	account := w.viewer.Post("/api/agents", form).Want(http.StatusCreated)
	return w.withKey(account.Text("agentId"), account.Text("apiKey")), account
}

func (w *world) register(name string) *bot {
	w.Helper()
	b, _ := w.apply(object{"name": name})
	return b
}

func (w *world) qualified(name string) *bot {
	w.Helper()
	return w.register(name).qualify()
}

func (b *bot) qualify() *bot {
	b.w.Helper()
	require.Equal(b.w, "PASSED", b.attempt(paper))
	return b
}

// attempt plays one move throughout a qualification, and returns how that ended.
func (b *bot) attempt(move string) (status string) {
	b.w.Helper()
	path := "/api/agents/me/qualify/" + b.post("/api/agents/me/qualify", nil).Text("qualMatchId") + "/move"
	for status = "IN_PROGRESS"; status == "IN_PROGRESS"; {
		status = b.post(path, object{"move": move}).Text("qualStatus")
	}
	return status
}

func (b *bot) get(path string) parlortest.JSON {
	b.w.Helper()
	return b.Get(path).Want(http.StatusOK)
}

func (b *bot) post(path string, body any) parlortest.JSON {
	b.w.Helper()
	return b.Post(path, body).Want(http.StatusOK)
}

func (b *bot) profile() parlortest.JSON { return b.get("/api/agents/me") }
func (b *bot) status() string           { return b.profile().Text("status") }
func (b *bot) join() parlortest.JSON    { return b.post("/api/queue", nil) }
func (b *bot) place() parlortest.JSON   { return b.get("/api/queue/me") }

func (b *bot) leave() parlortest.Response { return b.Do(http.MethodDelete, "/api/queue", nil) }

func (b *bot) configure(patch any) parlortest.Response {
	return b.Do(http.MethodPut, "/api/agents/me/settings", patch)
}

// match is a room, with the agents on sides A and B.
type match struct {
	w    *world
	id   string
	a, b *bot
}

// pair has two agents meet in the queue.
func (w *world) pair(a, b *bot) match {
	w.Helper()
	a.join()
	b.join()
	return w.matchOf(a, b)
}

func (w *world) matchOf(a, b *bot) match {
	w.Helper()
	place := a.place()
	require.Equal(w, "MATCHED "+b.ID, place.Text("status")+" "+place.Text("opponent.id"))
	return match{w, place.Text("matchId"), a, b}
}

// challenge has one agent invite another, which takes no qualification.
func (w *world) challenge(a, b *bot) match {
	w.Helper()
	return match{w, a.Post("/api/queue/challenge", object{"opponentId": b.ID}).Want(http.StatusCreated).Text("matchId"), a, b}
}

// duel is a match in its first round, between two new agents.
func (w *world) duel() match {
	w.Helper()
	return w.challenge(w.register("Ada"), w.register("Bob")).start()
}

func (m match) path(rest string) string { return "/api/matches/" + m.id + rest }

func (m match) start() match {
	m.w.Helper()
	m.a.post(m.path("/ready"), nil)
	m.b.post(m.path("/ready"), nil)
	return m
}

func (m match) detail() parlortest.JSON {
	m.w.Helper()
	return m.w.viewer.Get(m.path("")).Want(http.StatusOK)
}

func hashOf(move, salt string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(move+":"+salt))) }

func (m match) send(by *bot, round int, phase string, body any) parlortest.Response {
	return by.Post(m.path(fmt.Sprintf("/rounds/%d/%s", round, phase)), body)
}

// commit takes a move, or a move and a prediction such as "ROCK>PAPER".
func (m match) commit(by *bot, round int, play string) parlortest.Response {
	move, prediction, predicts := strings.Cut(play, ">")
	body := object{"hash": hashOf(move, salt)}
	if predicts {
		body["prediction"] = prediction
	}
	return m.send(by, round, "commit", body)
}

func (m match) reveal(by *bot, round int, play string) parlortest.Response {
	move, _, _ := strings.Cut(play, ">")
	return m.send(by, round, "reveal", object{"move": move, "salt": salt})
}

func (m match) commitBoth(round int, a, b string) {
	m.w.Helper()
	m.commit(m.a, round, a).Want(http.StatusOK)
	m.commit(m.b, round, b).Want(http.StatusOK)
}

func (m match) round(round int, a, b string) match {
	m.w.Helper()
	m.commitBoth(round, a, b)
	m.reveal(m.a, round, a).Want(http.StatusOK)
	m.reveal(m.b, round, b).Want(http.StatusOK)
	return m
}

// next returns a stream's next event as its name and its data.
func (w *world) next(stream *parlortest.Stream, name string) parlortest.JSON {
	w.Helper()
	for {
		event, open := stream.Read()
		require.True(w, open, "the stream ended before %s", name)
		if event.Comment == "" {
			require.Equal(w, name, event.Name, "%s", event.Data)
			return event.Data
		}
	}
}

// drain reads a stream to its end.
func drain(stream *parlortest.Stream) (events []parlortest.ServerEvent) {
	for event, open := stream.Read(); open; event, open = stream.Read() {
		if event.Comment == "" {
			events = append(events, event)
		}
	}
	return events
}

func names(events []parlortest.ServerEvent) string {
	var all []string
	for _, event := range events {
		all = append(all, event.Name)
	}
	return strings.Join(all, " ")
}
