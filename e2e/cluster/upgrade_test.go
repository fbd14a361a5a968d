//go:build e2e

package cluster_test

import (
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnUpgradedClusterLeavesTheSubjectsOfEarlierReleases(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	startSingle(t, c.database).Stop()
	conn, err := pgx.Connect(t.Context(), c.database)
	require.NoError(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), `INSERT INTO secrets (name, value) VALUES ('cluster', 'earlier')`)
	require.NoError(t, err)

	listener, err := nats.Connect(c.nats.URL)
	require.NoError(t, err)
	defer listener.Close()
	heartbeats, err := listener.SubscribeSync("parlor.*.heartbeat")
	require.NoError(t, err)
	c.startRelayed()
	heartbeat, err := heartbeats.NextMsg(time.Minute)
	require.NoError(t, err)
	assert.NotEqual(t, "parlor.earlier.heartbeat", heartbeat.Subject)
}
