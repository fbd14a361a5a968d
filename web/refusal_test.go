package web_test

import (
	"net/http"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestAPageOverTheRateLimitSaysHowLongToWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		visitor := parlortest.StartInBubble(t, parlor.Config{
			Limits: "on", Max: parlor.LimitConfig{RequestsPerSec: 1},
			PublicURL: "https://games.example", MailConfig: parlor.MailConfig{SMTP: "smtp://127.0.0.1"}, // no mail is sent
		}).Stranger()
		visitor.Get("/preview.png").Want(http.StatusOK)
		for _, path := range []string{"/players/ada", "/verify/ABC"} {
			page := visitor.Get(path)
			page.Want(http.StatusTooManyRequests)
			assert.Regexp(t, `^[1-9]\d*$`, page.Header.Get("Retry-After"), path)
		}
	})
}
