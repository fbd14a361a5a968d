package email

import (
	"time"

	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/wsproto"
)

const day = 24 * time.Hour

// Scope says whose mail a limit counts.
type Scope int

// The scopes.
const (
	OfPlayer Scope = iota
	OfMailbox
	OfServer
)

// Limit allows so many mails to be asked for in any period. They are counted in the store,
// so that a restart lifts no limit and the nodes of a cluster share them all.
type Limit struct {
	Scope  Scope
	Count  int
	Period time.Duration
	// rule is the limit in words, with a place for the count.
	rule string
}

func (s *Service) limits() []Limit {
	return []Limit{
		{OfPlayer, 5, day, "one player may ask for %d mails a day"},
		{OfMailbox, 10, day, "one address gets at most %d mails a day"},
		{OfServer, s.config.PerHour, time.Hour, "this server sends at most %d mails an hour"},
	}
}

// Refusal says that the limit is reached, and how long it will be.
func (l Limit) Refusal(wait time.Duration) error {
	return ratelimit.Refusal(wait, wsproto.CodeRateLimited, l.rule+"; try again in %v", l.Count, wait.Round(time.Second))
}
