//go:build e2e

package store

import (
	"testing"

	"github.com/parlor/parlor/internal/testing/daemontest"
)

func TestFollowersOnPostgres(t *testing.T) {
	server := daemontest.Postgres(t)
	testFollowers(t, func(t *testing.T) *database { return openPostgres(t, server.NewDatabase(t), false) })
}
