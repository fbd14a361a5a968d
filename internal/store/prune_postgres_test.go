//go:build e2e

package store

import (
	"testing"

	"github.com/parlor/parlor/internal/testing/daemontest"
)

func TestRetentionOnPostgres(t *testing.T) {
	testRetention(t, openPostgres(t, daemontest.Postgres(t).NewDatabase(t), false))
}
