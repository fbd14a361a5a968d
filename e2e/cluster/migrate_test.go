//go:build e2e

package cluster_test

import (
	"archive/zip"
	"compress/gzip"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/smtptest"
)

func runParlor(t *testing.T, args ...string) (string, error) {
	t.Helper()
	output, err := parlortest.Command(t, args...).CombinedOutput()
	return string(output), err
}

func TestAddressesLinksQueuedMailAndTheirLimitsMoveToPostgres(t *testing.T) {
	t.Parallel()
	const publicURL, route = "https://games.example.com", "/api/account/email"
	var moved atomic.Bool
	deferred := make(chan struct{}, 10)
	relay := smtptest.Start(t, smtptest.Config{Answer: func(recipient string) error {
		if recipient != "cyd@example.com" || moved.Load() {
			return nil
		}
		deferred <- struct{}{}
		return smtptest.Reply(451, "try later")
	}})
	nextLink := func() string { return strings.TrimPrefix(relay.Next().Link(), publicURL) }
	flags := []string{"--smtp", "smtp://" + relay.Addr, "--public-url", publicURL, "--limits", "off", "--require-verified-email"}

	old := parlortest.StartProcess(t, flags...)
	ada, bob, cyd := old.Register("ada"), old.Register("bob"), old.Register("cyd")
	ada.Post(route, object{"email": "ada@example.com"}).Want(http.StatusOK)
	used := nextLink()
	old.Stranger().Post(used, nil).Want(http.StatusOK)
	var unused string
	for range 5 {
		bob.Post(route, object{"email": "bob@example.com"}).Want(http.StatusOK)
		unused = nextLink()
	}
	cyd.Post(route, object{"email": "cyd@example.com"}).Want(http.StatusOK)
	<-deferred
	old.Stop()
	moved.Store(true)

	database := daemontest.Postgres(t).NewDatabase(t)
	output, err := runParlor(t, "migrate", "--data", old.Data, "--database", database)
	require.NoError(t, err, output)
	server := parlortest.StartProcess(t, append(flags, "--database", database)...)
	ada, bob, cyd = via(server, ada), via(server, bob), via(server, cyd)

	assert.JSONEq(t, `{"verified":true,"address":"ada@example.com"}`, ada.Get(route).Want(http.StatusOK).Text("data.email"))
	server.Stranger().Post(used, nil).Want(http.StatusGone)

	bob.Post(route, nil).Refused(http.StatusTooManyRequests, "RATE_LIMITED", "5 mails a day")
	bob.Post("/api/rooms", object{"gameId": "gomoku"}).Refused(http.StatusForbidden, "EMAIL_NOT_VERIFIED", "open the link")
	server.Stranger().Post(unused, nil).Want(http.StatusOK)
	bob.CreateRoom("gomoku", nil)

	// Bob's last mail may come again, if the server stopped before it had noted the delivery.
	retried := relay.Next()
	for retried.To[0] != "cyd@example.com" {
		retried = relay.Next()
	}
	server.Stranger().Post(strings.TrimPrefix(retried.Link(), publicURL), nil).Want(http.StatusOK)
	cyd.CreateRoom("gomoku", nil)
}

func TestAFolderIsNotBackedUpWhileItsServerUsesPostgres(t *testing.T) {
	t.Parallel()
	onSQLite := parlortest.StartProcess(t)
	onSQLite.Stop()
	backup := []string{"backup", "--data", onSQLite.Data, filepath.Join(t.TempDir(), "backup")}

	parlortest.StartProcess(t, "--data", onSQLite.Data, "--database", daemontest.Postgres(t).NewDatabase(t)).Stop()
	output, err := runParlor(t, backup...)
	require.Error(t, err, output)
	assert.Contains(t, output, "back it up with pg_dump")

	onSQLite.Restart()
	output, err = runParlor(t, backup...)
	require.NoError(t, err, output)
}

func TestARefusedMigrationUpgradesNeitherTheFolderNorTheDatabase(t *testing.T) {
	t.Parallel()
	const firstRelease = "../../internal/testing/compattest/testdata/format1/"
	archive, err := zip.OpenReader(firstRelease + "folder/data.zip")
	require.NoError(t, err)
	defer archive.Close()
	data, postgres := t.TempDir(), daemontest.Postgres(t)
	require.NoError(t, os.CopyFS(data, archive))
	empty, used := postgres.NewDatabase(t), postgres.NewDatabase(t)
	daemontest.Restore(t, used, gunzip(t, firstRelease+"postgres/dump.sql.gz"))
	refuse := func(data, database, cause string) {
		t.Helper()
		output, err := runParlor(t, "migrate", "--data", data, "--database", database)
		require.Error(t, err)
		assert.Contains(t, output, cause)
		assert.NotContains(t, output, "upgrading")
	}

	refuse(data, empty+"&dbname=mistyped", `database "mistyped" does not exist`)
	refuse(data, used, "already holds players")
	refuse(parlortest.StartProcess(t).Data, empty, "another parlor process is using it")
	assert.NotContains(t, string(daemontest.Dump(t, empty)), "CREATE TABLE")

	output, err := runParlor(t, "migrate", "--data", data, "--database", empty)
	require.NoError(t, err, output)
	assert.Contains(t, output, `earlier releases will refuse it" from=5`)
	assert.Equal(t, 1, strings.Count(output, "upgrading"), "making the tables of an empty database is no upgrade")
}

func gunzip(t *testing.T, path string) []byte {
	t.Helper()
	file, err := os.Open(path)
	require.NoError(t, err)
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	require.NoError(t, err)
	data, err := io.ReadAll(unpacked)
	require.NoError(t, err)
	return data
}
