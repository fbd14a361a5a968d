//go:build e2e

package docs_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/smtptest"
)

// standIns start what the docs have at an address, and return the URL that it really has.
// Each command gets its own, so a database is always empty.
var standIns = map[string]func(*testing.T) string{
	"http://127.0.0.1:11434/v1":            startModel,
	"nats://nats.internal:4222":            func(t *testing.T) string { return daemontest.NATS(t).URL },
	"postgres://parlor@db.internal/parlor": func(t *testing.T) string { return daemontest.Postgres(t).NewDatabase(t) },
	"smtp://games:password@mail.example.com": func(t *testing.T) string {
		return "smtp://games:password@" + smtptest.Start(t, smtptest.Config{Password: "password"}).Addr
	},
}

// preparations give a page what its prose says that the reader already has, or keep luck out of it.
var preparations = map[string]func(*reader){
	"docs/guides/python-bot.md": (*reader).supplyPythonPackages,
	"docs/guides/server.md":     (*reader).supplyDatabase,
	"docs/api-arena.md": func(r *reader) {
		// With this seed the bots pass their qualification, which otherwise may cost them a minute's wait.
		r.term.Export("PARLOR_ARENA_HOUSE_SEED=3", "PARLOR_GAME_OPTION=rps.intervalSec=0.05")
	},
	"docs/sdk.md": func(r *reader) {
		r.supplyPythonPackages()
		r.term.Run(`PYTHONPATH+=":$PWD/sdk/python/src"`)
	},
	"docs/cluster.md": func(r *reader) {
		r.serve("parlor serve") // leaves a folder to migrate
		r.term.Export("PARLOR_DATA=node-data")
	},
}

var (
	// address matches the host of a URL, and a bare host with a port.
	address = regexp.MustCompile(`://(?:[^\s/@]*@)?([\w.:-]+)|((?:localhost|[\d.]{7,}|\B):\d{4,5})\b`)
	// A server only prints its public URL.
	publicURL = regexp.MustCompile(`--public-url \S+`)
)

// localise puts the test's own addresses in place of those in the docs. It fails
// the test if any other is left, so that no command reaches it.
func (r *reader) localise(code string) string {
	code = strings.ReplaceAll(code, "--listen 0.0.0.0:3000", "--listen=127.0.0.1:0")
	code = strings.ReplaceAll(code, defaultAddress, r.front.Listener.Addr().String())
	for written, start := range standIns {
		if strings.Contains(code, written) {
			standIn, err := url.Parse(start(r.t))
			require.NoError(r.t, err)
			r.own = append(r.own, standIn.Host)
			code = strings.ReplaceAll(code, written, standIn.String())
		}
	}
	require.Empty(r.t, foreignAddresses(code, r.own), "nothing stands in for an address in: %s", code)
	return code
}

func foreignAddresses(code string, own []string) (foreign []string) {
	for _, match := range address.FindAllStringSubmatch(publicURL.ReplaceAllString(code, ""), -1) {
		if host := match[1] + match[2]; !slices.Contains(own, host) {
			foreign = append(foreign, host)
		}
	}
	return foreign
}

func TestAnAddressWithNoStandInIsNoticed(t *testing.T) {
	for command, foreign := range map[string][]string{
		"curl http://127.0.0.1:4000/api":                             nil,
		"parlor serve --public-url https://a.example":                nil,
		"parlor match chess uci:toga2 random --openings random:1000": nil,
		"curl https://ada@a.example/api":                             {"a.example"},
		"parlor bot --server localhost:3000":                         {"localhost:3000"},
		"parlor serve --listen :3000":                                {":3000"},
		"parlor serve --listen 10.0.0.1:3000":                        {"10.0.0.1:3000"},
	} {
		assert.Equal(t, foreign, foreignAddresses(command, []string{"127.0.0.1:4000"}), command)
	}
}

var firstLegalMove = regexp.MustCompile(`# Your legal moves\s+<data>\n(.+)`)

// startModel serves a language model that plays the first legal move.
func startModel(t *testing.T) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		var chat struct{ Messages []struct{ Content string } }
		assert.NoError(t, json.NewDecoder(request.Body).Decode(&chat))
		var move []string
		for _, message := range chat.Messages {
			if found := firstLegalMove.FindStringSubmatch(message.Content); found != nil {
				move = found
			}
		}
		if assert.NotNil(t, move, "the prompt lists no legal move: %s", chat) {
			fmt.Fprintf(w, `{"choices":[{"message":{"content":%q},"finish_reason":"stop"}],"usage":{"prompt_tokens":500,"completion_tokens":5}}`,
				"MOVE: "+move[1])
		}
	}))
	t.Cleanup(server.Close)
	return server.URL + "/v1"
}

// supplyPythonPackages makes python3 one that has what pip would download, and lends those
// packages to its virtual environments. It also tries /usr/bin/python3, which another Python may hide.
func (r *reader) supplyPythonPackages() {
	const findPackages = "import pathlib, setuptools, websockets, wheel; print(pathlib.Path(websockets.__file__).parents[1], end='')"
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		packages, err := exec.CommandContext(r.t.Context(), python, "-c", findPackages).Output()
		if err == nil {
			r.term.Run(`ln -s "$(%s -c 'import sys; print(sys.executable)')" bin/python3`, python)
			// pip reads this variable backwards: 0 turns isolation off.
			r.term.Export("PYTHONPATH="+string(packages), "PIP_NO_BUILD_ISOLATION=0")
			return
		}
	}
	require.FailNow(r.t, "this test needs python3 with websockets, setuptools and wheel")
}

// supplyDatabase points PostgreSQL's clients at a server on which Parlor has filled the database "parlor".
func (r *reader) supplyDatabase() {
	postgres, err := url.Parse(daemontest.Postgres(r.t).URL)
	require.NoError(r.t, err)
	r.term.Export("PGHOST="+postgres.Hostname(), "PGPORT="+postgres.Port(), "PGUSER="+postgres.User.Username())
	r.term.Run("createdb parlor")
	r.serve("parlor serve --data postgres-data --database " + postgres.JoinPath("parlor").String())
	r.stopServer()
}
