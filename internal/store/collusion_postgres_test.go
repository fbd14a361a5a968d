//go:build e2e

package store

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/daemontest"
)

func TestFlagsInACluster(t *testing.T) {
	server := daemontest.Postgres(t)
	testFlags(t, func(t *testing.T) (nodes [2]*database) {
		url := server.NewDatabase(t)
		for i := range nodes {
			nodes[i] = openPostgres(t, url, true)
			_, err := nodes[i].Leases().Renew(t.Context(), time.Hour)
			require.NoError(t, err)
		}
		return nodes
	})
}
