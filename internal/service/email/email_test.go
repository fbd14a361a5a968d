package email_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/smtptest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

type object = parlortest.Object

const (
	publicURL = "https://games.example.com"
	route     = "/api/account/email"
)

var advance = parlortest.Advance

// world is a server, and the relay that takes its mail.
type world struct {
	*testing.T
	*parlortest.Server
	relay *smtptest.Server
}

func withRelay(config parlor.Config, relay *smtptest.Server) parlor.Config {
	config.SMTP, config.PublicURL, config.Limits = "smtp://"+relay.Addr, publicURL, "off"
	return config
}

// inBubble runs a test whose clock moves only when it waits. The relay is outside the
// bubble, on a real socket, so the clock is paused while a mail is being sent.
func inBubble(t *testing.T, config parlor.Config, behaviour smtptest.Config, test func(*world)) {
	t.Parallel()
	relay := smtptest.Start(t, behaviour)
	parlortest.Bubble(t, withRelay(config, relay), func(t *testing.T, server *parlortest.Server) { test(&world{t, server, relay}) })
}

// register returns a new player, and what the answer said of their address.
func (w *world) register(name, address string) (*parlortest.Client, string) {
	w.Helper()
	account := w.Stranger().Post("/api/players", object{"name": name, "email": address}).Want(http.StatusCreated)
	return &parlortest.Client{Server: w.Server, ID: account.Text("data.playerId"), Key: account.Text("data.apiKey")}, account.Text("data.email")
}

// link waits for the next mail, and returns the path of its link.
func (w *world) link() string {
	w.Helper()
	path, ok := strings.CutPrefix(w.relay.Next().Link(), publicURL)
	require.True(w, ok, "the link begins with the public URL")
	return path
}

func (w *world) use(link string) int { return w.Stranger().Post(link, nil).Status }

func statusOf(player *parlortest.Client) string {
	return player.Get(route).Want(http.StatusOK).Text("data.email")
}

func pending(address, delivery string) string {
	return fmt.Sprintf(`{"verified":false,"pending":%q,"delivery":%q}`, address, delivery)
}

func verified(address string) string { return fmt.Sprintf(`{"verified":true,"address":%q}`, address) }

func TestALinkSurvivesBeingFetchedWorksOnceAndIsStoredOnlyAsAHash(t *testing.T) {
	inBubble(t, parlor.Config{}, smtptest.Config{}, func(w *world) {
		ada, status := w.register("Ada", " ada@example.com ")
		assert.JSONEq(w, pending("ada@example.com", "queued"), status)
		link := w.link()
		advance(0)
		for range 2 {
			assert.Contains(w, w.Stranger().Get(link).Want(http.StatusOK), `method="post"`)
			w.Stranger().Do(http.MethodHead, link, nil).Want(http.StatusOK)
		}
		assert.JSONEq(w, pending("ada@example.com", "sent"), statusOf(ada))

		w.Stop()
		database, err := os.ReadFile(filepath.Join(w.Data, "parlor.db"))
		require.NoError(w, err)
		code := []byte(strings.TrimPrefix(link, "/verify/"))
		hash := sha256.Sum256(code)
		assert.True(w, bytes.Contains(database, hash[:]))
		assert.False(w, bytes.Contains(database, code))
		w.Restart()

		assert.Equal(w, []int{http.StatusGone, http.StatusOK, http.StatusGone}, []int{w.use(link + "A"), w.use(link), w.use(link)})
		w.Stranger().Get(link).Want(http.StatusGone)
		assert.JSONEq(w, verified("ada@example.com"), statusOf(ada))
		for _, path := range []string{"/api/players/ada", "/api/players", "/api/agents/ada", "/players/ada", "/api/admin/players/ada"} {
			assert.NotContains(w, w.Admin().Get(path).Want(http.StatusOK), "ada@", path)
		}
	})
}

func TestALinkExpiresAfterADayAndAnotherCanBeAskedFor(t *testing.T) {
	inBubble(t, parlor.Config{}, smtptest.Config{}, func(w *world) {
		ada, _ := w.register("Ada", "ada@example.com")
		old := w.link()
		advance(24*time.Hour - time.Second)
		w.Stranger().Get(old).Want(http.StatusOK)
		advance(time.Second)
		assert.Equal(w, http.StatusGone, w.use(old))
		assert.JSONEq(w, pending("ada@example.com", "unsent"), statusOf(ada))

		ada.Post(route, nil).Want(http.StatusOK)
		first := w.link()
		ada.Post(route, nil).Want(http.StatusOK)
		second := w.link()
		assert.Equal(w, []int{http.StatusOK, http.StatusGone}, []int{w.use(first), w.use(second)})
	})
}

func TestAnAddressStaysVerifiedUntilItsReplacementIsAndOnlyThePendingOnesLinkWorks(t *testing.T) {
	inBubble(t, parlor.Config{}, smtptest.Config{}, func(w *world) {
		ada := w.Register("Ada")
		ask := func(address string) string {
			return ada.Post(route, object{"email": address}).Want(http.StatusOK).Text("data.email")
		}
		assert.JSONEq(w, `{"verified":false}`, statusOf(ada))
		ada.Post(route, nil).Refused(http.StatusBadRequest, "EMAIL_INVALID", "ada@example.com")
		ask("own@example.com")
		own := w.link()
		ask("other@example.com")
		assert.Equal(w, []int{http.StatusGone, http.StatusOK}, []int{w.use(own), w.use(w.link())})

		assert.JSONEq(w, `{"verified":true,"address":"other@example.com","pending":"new@example.com","delivery":"queued"}`, ask("new@example.com"))
		abandoned := w.link()
		assert.JSONEq(w, verified("other@example.com"), ask("Other@example.com"))
		assert.Equal(w, http.StatusGone, w.use(abandoned))
		advance(time.Minute)
		assert.Zero(w, w.relay.Unread())
	})
}

func TestUsersTextReachesNoHeaderAndTheHostNoLink(t *testing.T) {
	inBubble(t, parlor.Config{}, smtptest.Config{}, func(w *world) {
		for _, address := range []any{
			"ada@example.com\r\nBcc: eve@example.com", "ada@example.com, eve@example.com", "Eve <ada@example.com>", `"a b"@example.com`,
			"=?utf-8?q?eve=40example.com=3e?=@example.com", "eve%example.org@example.com", "ada\u2028@example.com", "ada@localhost",
			"ada@[127.0.0.1]", "ada..l@example.com", strings.Repeat("a", 250) + "@example.com", 7, []string{"ada@example.com"},
		} {
			w.Stranger().Post("/api/players", object{"name": "Ada", "email": address}).Refused(http.StatusBadRequest, "EMAIL_INVALID", "plain address")
			assert.Equal(w, "authorEmail",
				w.Stranger().Post("/api/agents", object{"name": "Ada", "authorEmail": address}).Want(http.StatusBadRequest).Text("details.field"))
		}

		// The server in the bubble answers whatever host the URL names.
		w.URL = "http://other.example"
		w.register("Mallory李", "o'neil+bots@example.com")
		got := w.relay.Next()
		assert.Equal(w, []string{"o'neil+bots@example.com"}, got.To)
		assert.Equal(w, "parlor@games.example.com", got.From)
		assert.NotContains(w, fmt.Sprint(got.Header), "Mallory")
		assert.Contains(w, got.Body, "Mallory李")
		assert.Contains(w, got.Body, publicURL+"/verify/")
		assert.NotContains(w, got.Body, "other.example")
	})
}

func TestAnAgentsAuthorEmailGetsALinkAlsoIfItRegisteredBeforeThereWasARelay(t *testing.T) {
	t.Parallel()
	relay := smtptest.Start(t, smtptest.Config{})
	before := parlortest.Start(t, parlor.Config{})
	account := before.Stranger().Post("/api/agents", object{"name": "Old", "authorEmail": "old@example.com"}).Want(http.StatusCreated)
	before.Stop()

	w := &world{t, parlortest.Start(t, withRelay(parlor.Config{Data: before.Data}, relay)), relay}
	old := w.Stranger().With("x-agent-key", account.Text("apiKey"))
	const path = "/api/agents/me/email"
	assert.JSONEq(t, pending("old@example.com", "unsent"), old.Get(path).Want(http.StatusOK).Text("email"))
	assert.Equal(t, "authorEmail", old.Post(path, object{"authorEmail": "old"}).Want(http.StatusBadRequest).Text("details.field"))
	old.Post(path, nil).Want(http.StatusOK)
	assert.Equal(t, http.StatusOK, w.use(w.link()))
	assert.JSONEq(t, verified("old@example.com"), old.Get(path).Want(http.StatusOK).Text("email"))

	account = w.Stranger().Post("/api/agents", object{"name": "New", "authorEmail": "new@example.com"}).Want(http.StatusCreated)
	assert.JSONEq(t, pending("new@example.com", "queued"), account.Text("email"))
	assert.Equal(t, []string{"new@example.com"}, relay.Next().To)
}

func TestMailIsLimitedForAPlayerAMailboxAndTheServerAcrossRestarts(t *testing.T) {
	inBubble(t, parlor.Config{MailConfig: parlor.MailConfig{SMTPPerHour: 11}}, smtptest.Config{}, func(w *world) {
		askFiveTimes := func(player *parlortest.Client, address string) {
			for range 5 {
				player.Post(route, object{"email": address}).Want(http.StatusOK)
				advance(time.Minute)
			}
		}
		ada, bob := w.Register("Ada"), w.Register("Bob")
		askFiveTimes(ada, "ada@example.com")
		askFiveTimes(bob, "A.da+bob@example.com")
		w.Restart()
		refusal := ada.Post(route, object{"email": "other@example.com"}).Refused(http.StatusTooManyRequests, "RATE_LIMITED", "5 mails a day")
		assert.Equal(w, 24*3600-600, refusal.Int("error.details.retryAfter"))
		assert.JSONEq(w, pending("ada@example.com", "sent"), statusOf(ada), "a refusal changes nothing")

		cyd, status := w.register("Cyd", "ada@example.com")
		assert.JSONEq(w, pending("ada@example.com", "unsent"), status)
		cyd.Post(route, nil).Refused(http.StatusTooManyRequests, "RATE_LIMITED", "10 mails a day")
		cyd.Post(route, object{"email": "cyd@example.com"}).Want(http.StatusOK)
		cyd.Post(route, nil).Refused(http.StatusTooManyRequests, "RATE_LIMITED", "11 mails an hour")
		advance(50 * time.Minute)
		assert.Equal(w, 11, w.relay.Unread())
		cyd.Post(route, nil).Want(http.StatusOK)
		advance(23 * time.Hour)
		ada.Post(route, nil).Want(http.StatusOK)
	})
}

// attempts counts what a relay was sent, by recipient.
type attempts struct {
	mu     sync.Mutex
	counts map[string]int
}

func (a *attempts) add(recipient string) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.counts[recipient]++
	return a.counts[recipient]
}

func (a *attempts) String() string {
	a.mu.Lock()
	defer a.mu.Unlock()
	return fmt.Sprint(a.counts)
}

func TestATemporaryRefusalIsRetriedAcrossRestartsAndAFinalOneIsNot(t *testing.T) {
	seen := &attempts{counts: make(map[string]int)}
	behaviour := smtptest.Config{Answer: func(recipient string) error {
		attempt := seen.add(strings.TrimSuffix(recipient, "@example.com"))
		switch {
		case recipient == "gone@example.com":
			return smtptest.Reply(550, "there is no "+recipient)
		case recipient == "full@example.com", attempt < 3:
			return smtptest.Reply(451, "try "+recipient+" later")
		default:
			return nil
		}
	}}
	var log bytes.Buffer
	inBubble(t, parlor.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))}, behaviour, func(w *world) {
		gone, _ := w.register("gone", "gone@example.com")
		full, _ := w.register("full", "full@example.com")
		grey, _ := w.register("grey", "grey@example.com")
		advance(34 * time.Second)
		assert.Equal(w, "map[full:2 gone:1 grey:2]", seen.String())
		assert.JSONEq(w, pending("gone@example.com", "failed"), statusOf(gone))
		assert.JSONEq(w, pending("grey@example.com", "queued"), statusOf(grey))

		w.Restart()
		advance(6 * time.Hour)
		assert.Equal(w, "map[full:7 gone:1 grey:3]", seen.String())
		assert.JSONEq(w, pending("full@example.com", "failed"), statusOf(full))
		assert.Equal(w, http.StatusOK, w.use(w.link()))

		w.Stop()
		assert.Contains(w, log.String(), "550")
		assert.NotContains(w, log.String(), "@example.com")
	})
}

func TestARelayThatStallsHoldsUpNoRequestNoOtherMailAndNoShutdown(t *testing.T) {
	t.Parallel()
	stalled := make(chan struct{})
	relay := smtptest.Start(t, smtptest.Config{Answer: func(recipient string) error {
		if recipient == "slow@example.com" {
			close(stalled)
			<-t.Context().Done()
		}
		return nil
	}})
	w := &world{t, parlortest.Start(t, withRelay(parlor.Config{}, relay)), relay}
	slow, _ := w.register("slow", "slow@example.com")
	<-stalled
	w.register("quick", "quick@example.com")
	assert.Equal(t, http.StatusOK, w.use(w.link()))
	w.Restart()
	assert.JSONEq(t, pending("slow@example.com", "queued"), statusOf(slow))
}

func TestWithoutARelayAnAddressIsIgnored(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	visitor := server.Stranger()
	for name, address := range map[string]any{"ada": "ada@example.com", "bob": "nonsense", "cyd": 7} {
		account := visitor.Post("/api/players", object{"name": name, "email": address}).Want(http.StatusCreated)
		assert.Equal(t, `["apiKey","name","playerId","token"]`, account.Get("data.@keys").Raw)
	}
	agent := visitor.Post("/api/agents", object{"name": "dan", "authorEmail": "däń@example.com"}).Want(http.StatusCreated)
	assert.False(t, agent.Get("email").Exists())
	server.Register("eve").Post(route, object{"email": "eve@example.com"}).Refused(http.StatusNotFound, "NOT_FOUND", "--smtp")
	visitor.Get("/account").Want(http.StatusNotFound)
	visitor.Get("/verify/ABC").Want(http.StatusNotFound)
}

func TestALocalServerTakesItsRelayFromTheEnvironmentAndLinksToItself(t *testing.T) {
	relay := smtptest.Start(t, smtptest.Config{Password: "hunter2"})
	t.Setenv("PARLOR_SMTP", "smtp://games:hunter2@"+relay.Addr)
	server := parlortest.StartProcess(t, "--require-verified-email")
	bot := func(flags ...string) (string, error) {
		common := []string{"bot", "--server", server.URL, "--name", "li", "--key-dir", filepath.Join(server.Data, "keys"), "--game", "tic_tac_toe"}
		output, err := parlortest.Command(t, append(common, flags...)...).CombinedOutput()
		return string(output), err
	}
	for range 2 {
		output, err := bot("--email", "li@example.com")
		require.Error(t, err)
		assert.Contains(t, output, "to verify li@example.com, open the link")
		assert.Contains(t, output, "needs a verified email address")
	}
	link, ok := strings.CutPrefix(relay.Next().Link(), server.URL)
	require.True(t, ok)
	server.Stranger().Post(link, nil).Want(http.StatusOK)
	output, err := bot("--email", "li@example.com", "--against", "house:random")
	require.NoError(t, err, output)
	assert.NotContains(t, output, "to verify")

	server.Stop()
	assert.Zero(t, relay.Unread(), "running the command again sends no second mail")
	assert.NotContains(t, server.Greeting+server.Log(), "hunter2")
}

func TestWrongSettingsAreRefusedAtTheStartWithoutThePassword(t *testing.T) {
	t.Parallel()
	for mail, cause := range map[parlor.MailConfig]string{
		{RequireVerifiedEmail: true}:                              "needs --smtp",
		{SMTP: "games:hunter2@example.com"}:                       "must be like smtp://",
		{SMTP: "http://games:hunter2@example.com"}:                "must be like smtp://",
		{SMTP: "smtp://games:hunter2%@example.com"}:               "percent-encoded",
		{SMTP: "smtp://games:1/hunter2@example.com"}:              "percent-encoded",
		{SMTP: "smtp://games:1?hunter2@example.com"}:              "takes no query",
		{SMTP: "smtp://games:hunter2@example.com:70000"}:          "port",
		{SMTP: "smtp://games:hunter2@example.com?starttls=off"}:   "unencrypted",
		{SMTP: "smtp://127.0.0.1", SMTPFrom: "a@b\r\nBcc: c@d.e"}: "--smtp-from",
		{SMTP: "smtp://127.0.0.1", SMTPPerHour: -1}:               "--smtp-per-hour",
	} {
		_, err := parlor.New(t.Context(), parlor.Config{Data: t.TempDir(), MailConfig: mail})
		require.ErrorContains(t, err, cause, mail.SMTP)
		assert.NotContains(t, err.Error(), "hunter2")
	}
	_, err := parlor.New(t.Context(), parlor.Config{Data: t.TempDir(), MailConfig: parlor.MailConfig{SMTP: "smtp://127.0.0.1"}})
	assert.ErrorContains(t, err, "needs --public-url")
}
