package arena_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestWebhooksAreSigned(t *testing.T) {
	t.Parallel()
	type delivery struct{ signature, body string }
	arrivals := make(chan delivery, 4)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		arrivals <- delivery{r.Header.Get("x-arena-signature"), string(body)}
	}))
	defer receiver.Close()

	w := newWorld(t, parlortest.Start(t, oneRound))
	form := object{"name": "Ada", "callbackUrl": receiver.URL}
	limited := w.refused(w.viewer.With("Via", "a proxy").Post("/api/agents", form), http.StatusBadRequest, "BAD_REQUEST")
	assert.Contains(t, limited.Text("message"), "not public")

	ada, account := w.apply(form)
	receive := func() parlortest.JSON {
		select {
		case got := <-arrivals:
			mac := hmac.New(sha256.New, []byte(account.Text("webhookSecret")))
			mac.Write([]byte(got.body))
			assert.Equal(t, hex.EncodeToString(mac.Sum(nil)), got.signature)
			return parlortest.JSON(got.body)
		case <-time.After(time.Minute):
			t.Fatal("no webhook came")
			return ""
		}
	}
	m := w.challenge(w.register("Bob"), ada)
	w.is(receive(), `{"event":"MATCH_ASSIGNED","agentId":"agent-ada","matchId":%q,"source":"challenge",
		"opponent":{"id":"agent-bob","name":"Bob","elo":1500},"readyDeadline":%q}`, m.id, m.detail().Text("match.readyDeadline"))
	m.start().round(1, rock, paper)
	w.is(receive(), `{"event":"MATCH_FINISHED","agentId":"agent-ada","matchId":%q,"winner":"agent-ada",
		"finalScore":{"you":1,"opponent":0},"eloChange":16,"reason":"max_rounds"}`, m.id)
	assert.NotContains(t, ada.profile(), account.Text("webhookSecret"))
}
