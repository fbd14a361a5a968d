package app_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

const longSecret, shortSecret = "a secret that two services share", "short"

// withToken returns a client whose token has the claims, and by default lasts an hour.
func withToken(t *testing.T, server *parlortest.Server, secret string, claims jwt.MapClaims) *parlortest.Client {
	t.Helper()
	if claims["exp"] == nil {
		claims["exp"] = time.Now().Add(time.Hour).Unix()
	}
	token, err := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(secret))
	require.NoError(t, err)
	return &parlortest.Client{Server: server, Key: token}
}

func wantAdmitted(c *parlortest.Client) { c.Get("/api/rooms").Want(http.StatusOK) }

func wantRefused(c *parlortest.Client, cause string) {
	c.Get("/api/rooms").Refused(http.StatusUnauthorized, "AUTH_TOKEN_INVALID", cause)
}

func TestAForeignTokenAndAnAPIKeyNeverShareAnAccount(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{JWTSecret: longSecret})
	registered := server.Register("007")
	wantRefused(withToken(t, server, longSecret, jwt.MapClaims{"sub": "agent-007"}), "API key")
	wantAdmitted(registered)
	wantAdmitted(&parlortest.Client{Server: server, Key: registered.Token})

	foreign := withToken(t, server, longSecret, jwt.MapClaims{"sub": "agent-008"})
	wantAdmitted(foreign)
	server.Stranger().Post("/api/players", object{"name": "008"}).Refused(http.StatusConflict, "NAME_TAKEN", "008")
	wantAdmitted(&parlortest.Client{Server: server, Key: foreign.Post("/api/auth/token", nil).Want(http.StatusOK).Text("data.token")})
}

func TestASubjectThatWouldMakeATroublesomeIDIsRefused(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{JWTSecret: longSecret})
	for _, sub := range []string{"a\x00", " ada", "ada\u00a0", "a\xffb", "a\u202eb", "..", "id:ada", strings.Repeat("a", 129)} {
		wantRefused(withToken(t, server, longSecret, jwt.MapClaims{"sub": sub}), "sub must be")
	}
}

func TestAudienceAndIssuerAreRequiredOfForeignTokensOnly(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{JWTSecret: longSecret, JWTAudience: "games", JWTIssuer: "school"})
	wantAdmitted(withToken(t, server, longSecret, jwt.MapClaims{"sub": "u1", "iss": "school", "aud": "games"}))
	wantAdmitted(withToken(t, server, longSecret, jwt.MapClaims{"sub": "u1", "iss": "school", "aud": []string{"mail", "games"}}))
	wantRefused(withToken(t, server, longSecret, jwt.MapClaims{"sub": "u1", "iss": "school", "aud": "mail"}), "aud")
	wantRefused(withToken(t, server, longSecret, jwt.MapClaims{"sub": "u1", "iss": "school"}), "aud")
	wantRefused(withToken(t, server, longSecret, jwt.MapClaims{"sub": "u1", "iss": "shop", "aud": "games"}), "iss")
	wantRefused(withToken(t, server, longSecret, jwt.MapClaims{"sub": "u1", "aud": "games"}), "iss")
	wantAdmitted(&parlortest.Client{Server: server, Key: server.Register("ada").Token})
}

func TestAShortSecretAndAnUncheckedAudienceGetOneWarningEach(t *testing.T) {
	t.Parallel()
	server := parlortest.StartProcess(t, "--jwt-secret", shortSecret)
	for range 3 {
		wantAdmitted(withToken(t, server, shortSecret, jwt.MapClaims{"sub": "u1", "aud": "mail"}))
	}
	own := server.Register("ada").Token
	wantAdmitted(&parlortest.Client{Server: server, Key: own})
	_, err := jwt.Parse(own, func(*jwt.Token) (any, error) { return []byte(shortSecret), nil })
	assert.ErrorIs(t, err, jwt.ErrSignatureInvalid)
	wantRefused(withToken(t, server, shortSecret, jwt.MapClaims{"sub": "agent-ada", "parlor_gen": 0}), "does not sign")
	server.Stop()
	assert.Equal(t, 1, strings.Count(server.Log(), "under 32 bytes"))
	assert.Equal(t, 1, strings.Count(server.Log(), "--jwt-audience"))
}

func TestOwnTokensSignedWithAShortSecretLastOnlyUntilTheyExpire(t *testing.T) {
	t.Parallel()
	parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, before *parlortest.Server) {
		ada := before.Register("ada")
		ownToken := func(server *parlortest.Server, lifetime time.Duration) *parlortest.Client {
			return withToken(t, server, shortSecret, jwt.MapClaims{"sub": ada.ID, "parlor_gen": 0, "exp": time.Now().Add(lifetime).Unix()})
		}
		before.Stop()
		parlortest.Advance(time.Minute)

		server := parlortest.StartInBubble(t, parlor.Config{Data: before.Data, JWTSecret: shortSecret})
		wantAdmitted(ownToken(server, 23*time.Hour))
		wantRefused(ownToken(server, 25*time.Hour), "does not sign")
		server.Stop()
		parlortest.Advance(24 * time.Hour)
		server = parlortest.StartInBubble(t, parlor.Config{Data: before.Data, JWTSecret: shortSecret})
		wantRefused(ownToken(server, time.Hour), "does not sign")
	})
}

func TestAnAmbiguousNameIsRefusedWithBothIDs(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{JWTSecret: longSecret})
	registered, bob := server.Register("ada"), server.Register("bob")
	foreign := withToken(t, server, longSecret, jwt.MapClaims{"sub": "ada"})
	wantAdmitted(foreign)
	const choices = `"id:ada" or "id:agent-ada"`

	bob.Post("/api/rooms", object{"gameId": "chess", "players": []string{"bob", "ada"}}).Refused(http.StatusBadRequest, "PLAYERS_INVALID", choices)
	bob.CreateRoom("chess", nil, "bob", "id:ada")
	foreign.CreateRoom("chess", nil, "ada", "agent-ada")
	assert.Equal(t, "ada", bob.Get("/api/players/ada").Want(http.StatusOK).Text("data.player.playerId"), "a link by id")

	assert.Contains(t, runAdmin(t, server, 1, "ban", "ada"), choices)
	wantAdmitted(foreign)
	assert.Equal(t, "ada is banned\n", runAdmin(t, server, 0, "ban", "id:ada"))
	wantAdmitted(registered)

	// A name can also be another player's id, or the name in a foreign token.
	server.Register("agent-bob")
	registered.CreateRoom("chess", nil, registered.ID, bob.ID)
	wantAdmitted(withToken(t, server, longSecret, jwt.MapClaims{"sub": "u1", "name": "bob"}))
	for name, choices := range map[string]string{"agent-bob": `"id:agent-bob" or "id:agent-agent-bob"`, "bob": `"id:u1" or "id:agent-bob"`} {
		server.Admin().Post("/api/admin/players/"+name+"/ban", nil).Refused(http.StatusBadRequest, "PLAYERS_INVALID", choices)
	}
}

func TestOnlyALoopbackHostIsLocal(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	for host, want := range map[string]int{
		"127.0.0.1:3000": 200, "[::1]:3000": 200, "LocalHost": 200, "localhost.:80": 200, "games.localhost": 200,
		"other.example": 401, "localhost.other.example": 401, "127.0.0.1.other.example": 401, "192.0.2.1:3000": 401,
	} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL+"/metrics", nil)
		require.NoError(t, err)
		request.Host = host
		response, err := server.HTTP.Do(request)
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
		assert.Equal(t, want, response.StatusCode, host)
	}
}

func TestTheOperatorNamesTheHeaderThatGivesTheClientsAddress(t *testing.T) {
	t.Parallel()
	for header, format := range map[string]string{"x-real-ip": "203.0.113.%d", "Forwarded": `for=192.0.2.9, proto=https;For="[2001:db8:%d::1]:80"`} {
		server := parlortest.Start(t, parlor.Config{
			TrustedProxy: []string{"127.0.0.1"}, ClientIPHeader: header, Max: parlor.LimitConfig{RegistrationsPerHour: 1},
		})
		register := func(name string, client, claimed int) parlortest.Response {
			return server.Stranger().With(header, fmt.Sprintf(format, client)).With("X-Forwarded-For", fmt.Sprint("198.51.100.", claimed)).
				Post("/api/players", object{"name": name})
		}
		register("ada", 1, 1).Want(http.StatusCreated)
		register("bob", 1, 2).Want(http.StatusTooManyRequests)
		register("cyd", 2, 1).Want(http.StatusCreated)
	}
	for header, cause := range map[string]string{"X-Real-IP": "needs --trusted-proxy", "X-Real-IP: 1": "name of one header"} {
		_, err := parlor.New(t.Context(), parlor.Config{Data: t.TempDir(), ClientIPHeader: header})
		assert.ErrorContains(t, err, cause)
	}
}

func TestATildeInAPathIsTheFolderThatHOMENames(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	server := parlortest.Start(t, parlor.Config{Data: filepath.Join(home, "data")})
	server.Register("ada")
	require.NoError(t, os.WriteFile(filepath.Join(home, "parlor.toml"), []byte("data = \"~/data\"\nlisten = \"127.0.0.1:0\""), 0o600))

	output, status := runParlor(t, "admin", "ban", "ada", "--server", server.URL, "--key-file=~/data/admin.key")
	require.Zero(t, status, output)
	output, status = runParlor(t, "backup", "--data=~/data", "~/copy")
	require.Zero(t, status, output)
	assert.FileExists(t, filepath.Join(home, "copy", "parlor.db"))
	output, _ = runParlor(t, "serve", "--config=~/parlor.toml")
	assert.Contains(t, output, "cannot use the data folder "+server.Data, "the first server holds it")
}
