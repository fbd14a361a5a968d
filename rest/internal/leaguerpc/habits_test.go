package leaguerpc

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/service/league"
)

func TestANodeThatNeverSeesALeagueEndForgetsItsPlayersInTime(t *testing.T) {
	c := newClient(cannedReply{http.StatusOK, []byte(`{"result":{}}`)})
	for i := range maxHabits + 1 {
		c.call(t.Context(), league.Contact{Token: fmt.Sprint("tok_", i)}, message{kind: chooseParity}, func(reply) bool { return true })
	}
	assert.False(t, c.namings.Contains("tok_0"))
	assert.True(t, c.namings.Contains("tok_1"))
}
