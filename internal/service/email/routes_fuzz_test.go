package email_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/service/email"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/smtptest"
)

// FuzzRequestBodies checks that a body either makes a mailable address pending, or is refused
// with a code and changes nothing.
func FuzzRequestBodies(f *testing.F) {
	for _, body := range []string{
		`{"email":" ada@example.com "}`, `{"email":"ada@example.com\r\nBcc: bob@example.com"}`, `{"email":["ada@example.com"]}`, ``, `{"email":`,
	} {
		f.Add(body, false)
		f.Add(strings.Replace(body, "email", "authorEmail", 1), true)
	}
	// Nobody reads the mail, so the relay keeps none.
	relay := smtptest.Start(f, smtptest.Config{Answer: func(string) error { return smtptest.Reply(550, "no such user") }})
	server := parlortest.Start(f, withRelay(parlor.Config{MailConfig: parlor.MailConfig{SMTPPerHour: 1_000_000}}, relay))
	key, players := server.Register("ada").Key, 1
	f.Fuzz(func(t *testing.T, body string, arena bool) {
		ada := &parlortest.Client{Server: server.For(t), Key: key, Header: http.Header{"X-Agent-Key": {key}}}
		pendingAddress := func() string { return ada.Get(route).Want(http.StatusOK).Text("data.email.pending") }
		path, addressField, codeField := route, "data.email.pending", "error.code"
		if arena {
			path, addressField, codeField = "/api/agents/me/email", "email.pending", "error"
		}
		want := pendingAddress()
		answer := ada.Post(path, body)
		if answer.Status == http.StatusOK {
			want = answer.Body.Text(addressField)
			require.NoError(t, email.CheckAddress(want))
			// The next input gets a new player, since one may ask for only a few mails.
			players++
			key = ada.Server.Register(fmt.Sprint("ada", players)).Key
		} else {
			require.Contains(t, []int{http.StatusBadRequest, http.StatusRequestEntityTooLarge, http.StatusTooManyRequests}, answer.Status)
			require.Regexp(t, `^[A-Z_]+$`, answer.Body.Text(codeField), answer.Body)
		}
		require.Equal(t, want, pendingAddress())
	})
}

// FuzzLinks damages a real link's code, as a mail program might. None but the exact one may verify.
func FuzzLinks(f *testing.F) {
	f.Add("", uint8(25), "")
	f.Add("", uint8(0), "' OR ''='")
	f.Add(" ", uint8(255), ".")
	f.Add("../", uint8(255), "\x00\xff")
	relay := smtptest.Start(f, smtptest.Config{})
	server := parlortest.Start(f, withRelay(parlor.Config{}, relay))
	owner := server.Register("ada")
	owner.Post(route, object{"email": "ada@example.com"}).Want(http.StatusOK)
	code := strings.TrimPrefix(relay.Next().Link(), publicURL+email.LinkPath)
	f.Fuzz(func(t *testing.T, before string, kept uint8, after string) {
		damaged := before + code[:min(int(kept), len(code))] + after
		if damaged == code || damaged == "" || len(damaged) > 1000 {
			return
		}
		visitor := server.For(t).Stranger()
		visitor.Post(email.LinkPath+url.PathEscape(damaged), nil).Want(http.StatusGone)
		visitor.Get(email.LinkPath + code).Want(http.StatusOK) // it has not been used up
	})
}
