package rest_test

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestAClientThatStopsReadingIsDroppedWhateverItAskedFor(t *testing.T) {
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
		created := server.Admin().Post("/api/leagues", object{"gameId": "chess"}).Want(http.StatusCreated)
		league := "/api/leagues/" + created.Text("data.league.leagueId")
		for _, path := range []string{"/api/lobby", league + "/standings.csv", "/favicon.ico"} {
			conn, err := server.HTTP.Transport.(*http.Transport).DialContext(t.Context(), "tcp", "")
			require.NoError(t, err)
			// More answers are asked for than the connection can hold.
			const requests = parlortest.BufferedWrites + 10
			request := "GET " + path + " HTTP/1.1\r\nHost: localhost\r\n"
			_, err = io.WriteString(conn, strings.Repeat(request+"\r\n", requests-1)+request+"Connection: close\r\n\r\n")
			require.NoError(t, err)
			parlortest.Advance(3 * time.Minute)

			answers, _ := io.ReadAll(conn)
			answered := strings.Count(string(answers), "HTTP/1.1 200")
			assert.Positive(t, answered, path)
			assert.Less(t, answered, requests, path)
			require.NoError(t, conn.Close())
		}
	})
}
