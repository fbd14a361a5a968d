//go:build e2e

// Package email_test verifies addresses on a cluster, with a real relay.
package email_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/smtptest"
)

type object = parlortest.Object

func TestAClusterSendsEachMailOnceAndSharesItsLinksAndLimits(t *testing.T) {
	relay := smtptest.Start(t, smtptest.Config{})
	config := parlor.Config{
		Database: daemontest.Postgres(t).NewDatabase(t), NATS: daemontest.NATS(t).URL, PublicURL: "https://games.example.com", Limits: "off",
		MailConfig: parlor.MailConfig{SMTP: "smtp://" + relay.Addr, RequireVerifiedEmail: true},
	}
	nodes := []*parlortest.Server{parlortest.Start(t, config), parlortest.Start(t, config)}
	// register returns the new player's client for each node.
	register := func(node int, name string) (clients []*parlortest.Client) {
		account := nodes[node].Stranger().Post("/api/players", object{"name": name, "email": name + "@example.com"}).Want(http.StatusCreated)
		for _, node := range nodes {
			clients = append(clients, &parlortest.Client{Server: node, Key: account.Text("data.apiKey")})
		}
		return clients
	}

	for i := range 4 {
		elsewhere := register(i%2, fmt.Sprint("bot", i))[1-i%2]
		elsewhere.Post("/api/rooms", object{"gameId": "gomoku"}).Refused(http.StatusForbidden, "EMAIL_NOT_VERIFIED", "open the link")

		link := strings.TrimPrefix(relay.Next().Link(), config.PublicURL)
		statuses := make([]int, len(nodes))
		var using sync.WaitGroup
		for n, node := range nodes {
			using.Go(func() { statuses[n] = node.Stranger().Post(link, nil).Status })
		}
		using.Wait()
		assert.ElementsMatch(t, []int{http.StatusOK, http.StatusGone}, statuses)
		elsewhere.CreateRoom("gomoku", nil)
	}
	assert.Zero(t, relay.Unread())

	nodes[0].Stop()
	ada := register(1, "ada")
	assert.Equal(t, []string{"ada@example.com"}, relay.Next().To, "the other node takes the work over")
	nodes[0].Restart()
	for i := range 4 {
		ada[i%2].Post("/api/account/email", nil).Want(http.StatusOK)
	}
	ada[0].Post("/api/account/email", nil).Refused(http.StatusTooManyRequests, "RATE_LIMITED", "5 mails a day")
}
