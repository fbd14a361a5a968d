package reversiclub

import (
	"context"
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/lib/outage"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
)

// unnamedTimeouts is a store in which no timeout has a name yet. The real store imports
// this package, so a test inside it cannot use that.
type unnamedTimeouts struct{ Store }

func (unnamedTimeouts) TimeoutName(context.Context, string, int) (string, error) { return "", nil }
func (unnamedTimeouts) NameTimeout(_ string, _ int, name string) (string, error) { return name, nil }

func TestSilenceDuringAnOutageIsNoDisconnect(t *testing.T) {
	now := time.Now()
	timedOut := wsproto.Event{At: wsproto.TimeOf(now), Payload: json.RawMessage(`{"roomId":"room","playerId":"ada"}`)}
	for sinceOutage, want := range map[time.Duration]string{ReadyTTL - time.Second: "timeout", ReadyTTL + time.Second: "disconnect"} {
		club := &Club{
			Config:   Config{Presence: new(player.Presence), Outages: new(outage.Tracker), Store: unnamedTimeouts{}},
			openedAt: now.Add(-time.Hour),
		}
		club.Outages.Report(outage.Outage{Cause: "database", From: club.openedAt, To: now.Add(-sinceOutage)})
		name, err := club.nameTimeout(t.Context(), timedOut)
		require.NoError(t, err)
		assert.Equal(t, want, name, "%v after the outage", sinceOutage)
	}
}
