//go:build e2e && linux

package operations_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestForeignAndRegisteredPlayersStayApartOnPostgres(t *testing.T) {
	const secret = "short"
	server := parlortest.Start(t, parlor.Config{JWTSecret: secret, Database: daemontest.Postgres(t).NewDatabase(t)})
	listRooms := func(claims jwt.MapClaims) parlortest.Response {
		claims["exp"] = time.Now().Add(time.Hour).Unix()
		token, err := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(secret))
		require.NoError(t, err)
		return server.Stranger().Get("/api/rooms?token=" + token)
	}
	ada := server.Register("ada")
	server.Restart()

	server.Stranger().Get("/api/rooms?token=" + ada.Token).Want(http.StatusOK)
	listRooms(jwt.MapClaims{"sub": ada.ID}).Refused(http.StatusUnauthorized, "AUTH_TOKEN_INVALID", "API key")
	listRooms(jwt.MapClaims{"sub": ada.ID, "parlor_gen": 0}).Refused(http.StatusUnauthorized, "AUTH_TOKEN_INVALID", "does not sign")
	listRooms(jwt.MapClaims{"sub": "u1", "name": "ada"}).Want(http.StatusOK)
	server.Admin().Post("/api/admin/players/ada/ban", nil).Refused(http.StatusBadRequest, "PLAYERS_INVALID", `"id:u1" or "id:agent-ada"`)
}
