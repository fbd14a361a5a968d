//go:build e2e

package store

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/cluster/sighting"
	"github.com/parlor/parlor/internal/testing/daemontest"
)

func TestAPlayerOnAnotherNodeIsSeenWhileClientsQueriesTakeEveryConnection(t *testing.T) {
	d := openPostgres(t, daemontest.Postgres(t).NewDatabase(t), true)
	for range readerSlots {
		d.readers.slots <- struct{}{}
	}
	there, here := sighting.NewBoard(d, "there"), sighting.NewBoard(d, "here")
	there.Add(func(time.Time) []sighting.Sighting { return []sighting.Sighting{{Subject: "ada", Connections: 1}} })
	there.Report(t.Context())
	assert.NotZero(t, here.Elsewhere("ada").At)
}
