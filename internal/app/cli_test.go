package app_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// runParlor runs a command that ends by itself, in an empty folder.
func runParlor(t *testing.T, args ...string) (output string, status int) {
	t.Helper()
	command := parlortest.Command(t, args...)
	command.Dir = t.TempDir()
	text, _ := command.CombinedOutput()
	return string(text), command.ProcessState.ExitCode()
}

func writeTemp(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func defaultOption(server *parlortest.Server, gameID, name string) string {
	return server.Stranger().Get("/api/games/" + gameID + "/meta").Want(http.StatusOK).Text("data.game.defaults." + name)
}

func TestHelpAndVersion(t *testing.T) {
	t.Parallel()
	for args, want := range map[string]string{
		"":             "Run the server.",
		"--help":       "Run the server.",
		"help serve":   `--listen="127.0.0.1:3000"`,
		"serve --help": "$PARLOR_JWT_SECRET",
		"--version":    "parlor dev\n",
	} {
		output, status := runParlor(t, strings.Fields(args)...)
		assert.Contains(t, output, want, args)
		assert.Zero(t, status, args)
	}
}

func TestFirstLinesSayWhereTheServerIsAndWhatToTry(t *testing.T) {
	t.Parallel()
	server := parlortest.StartProcess(t)
	for _, want := range []string{
		"listening on " + server.URL, "data:    " + server.Data, "limits:  off (auto", server.URL + "/\n", "parlor bot --server " + server.URL,
	} {
		assert.Contains(t, server.Greeting, want)
	}
	public := parlortest.StartProcess(t, "--public-url", "https://games.example/")
	assert.Contains(t, public.Greeting, "limits:  on\n  watch:   https://games.example/\n")
}

func TestDataIsForItsOwnerOnlyAndSecretsLast(t *testing.T) {
	t.Parallel()
	data := filepath.Join(t.TempDir(), "new folder?#", "data")
	server := parlortest.Start(t, parlor.Config{Data: data})
	ada, admin := server.Register("ada"), server.Admin()
	files, err := filepath.Glob(filepath.Join(filepath.Dir(data), "data", "*"))
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(files), 4)
	for _, path := range append(files, data) {
		info, err := os.Stat(path)
		require.NoError(t, err)
		assert.Zero(t, info.Mode().Perm()&0o077, path)
	}

	// As an editor on Windows would save it.
	require.NoError(t, os.WriteFile(filepath.Join(data, "admin.key"), []byte("\ufeff"+admin.Key+"\r\n"), 0o600))
	server.Restart()
	admin.CreateRoom("chess", nil)
	server.Stranger().Get("/api/rooms?token=" + ada.Token).Want(http.StatusOK)
}

func TestFlagsOverrideVariablesWhichOverrideTheFile(t *testing.T) {
	t.Setenv("PARLOR_CONFIG", writeTemp(t, `
max-message-bytes = 100
max_json_depth = 2
limits = "on"
game-option = ["rps.intervalSec=1", "chess.turnSec=11"]
`))
	t.Setenv("PARLOR_MAX_MESSAGE_BYTES", "200")
	t.Setenv("PARLOR_MAX_JSON_DEPTH", "3")
	t.Setenv("PARLOR_LIMITS", "") // as good as unset
	t.Setenv("PARLOR_DEMO", "")
	server := parlortest.StartProcess(t, "--max-json-depth", "4")
	register := func(body string) parlortest.Response { return server.Stranger().Post("/api/players", body) }
	register(strings.Repeat("[", 9)).Refused(http.StatusBadRequest, "MESSAGE_TOO_DEEP", "limit of 4")
	register(strings.Repeat(" ", 999)).Refused(http.StatusRequestEntityTooLarge, "MESSAGE_TOO_LARGE", "limit of 200")
	assert.Contains(t, server.Greeting, "limits:  on")
	assert.Equal(t, "11", defaultOption(server, "chess", "turnSec"))

	t.Setenv("PARLOR_GAME_OPTION", "gomoku.turnSec=12")
	server = parlortest.StartProcess(t, "--game-option", `chess.clock={"initialSec":60,"incrementSec":1}`, "--game-option", "chess.illegalMove=forfeit")
	assert.Equal(t, "60", defaultOption(server, "chess", "clock.initialSec"))
	assert.Equal(t, "forfeit", defaultOption(server, "chess", "illegalMove"))
	assert.Equal(t, "30", defaultOption(server, "gomoku", "turnSec"), "a list replaces the ones below it")
	assert.Equal(t, "5", defaultOption(server, "rps", "intervalSec"))
}

func TestVariablesAreTrimmedAndAMisspeltOneIsNamed(t *testing.T) {
	t.Setenv("PARLOR_LIMITS", " on\r")
	t.Setenv("PARLOR_PUBIC_URL", "https://games.example")
	t.Setenv("PARLOR_KEY", "another command's")
	t.Setenv("PARLOR_SERVICE_HOST", "set by Kubernetes")
	t.Setenv("PARLOR_PORT", "tcp://127.0.0.1:3000")
	server := parlortest.StartProcess(t)
	server.Stop()
	assert.Contains(t, server.Greeting, "limits:  on")
	assert.Contains(t, server.Log(), `parlor: ignoring PARLOR_PUBIC_URL, which is no setting; did you mean "PARLOR_PUBLIC_URL"?`+"\n")
	assert.Equal(t, 1, strings.Count(server.Log(), "ignoring"))
}

func TestAKeyIsTakenAsItWasPastedOrSaved(t *testing.T) {
	server := parlortest.Start(t, parlor.Config{})
	server.Register("ada")
	key := server.Admin().Key
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(key + " \r\n")
	require.NoError(t, err)
	t.Setenv("PARLOR_KEY_FILE", writeTemp(t, "overridden by either flag"))
	for _, c := range []struct{ flag, value, want string }{
		{"--key", " “" + key + "”\u200b", "agent-ada is not banned"},
		{"--key-file", writeTemp(t, utf16), "agent-ada is not banned"},
		{"--key-file", writeTemp(t, `"Bearer `+key+`"`), "agent-ada is not banned"},
		{"--key-file", writeTemp(t, "\r\n"), "must hold a key, and nothing else"},
		{"--key-file", writeTemp(t, "# mine\n"+key), "must hold a key, and nothing else"},
	} {
		output, _ := runParlor(t, "admin", "unban", "ada", "--server", server.URL+"/ws", c.flag, c.value)
		assert.Contains(t, output, c.want)
	}
}

func TestANewLeaguePrintsACommandThatStartsIt(t *testing.T) {
	t.Parallel()
	server := parlortest.Start(t, parlor.Config{})
	output, _ := runParlor(t, "league", "create", "--game", "gomoku", "--server", server.URL, "--key-file", writeTemp(t, server.Admin().Key))
	id, _, _ := strings.Cut(output, "\n")
	assert.Contains(t, output, "parlor bot --server "+server.URL+" --league "+id+"\n")
	for _, name := range []string{"ada", "bob"} {
		server.Register(name).Post("/api/leagues/"+id+"/join", nil).Want(http.StatusOK)
	}
	_, start, _ := strings.Cut(output, "when all are in:")
	output, _ = runParlor(t, strings.Fields(start)[1:]...)
	assert.Contains(t, output, "2 players: running")
}

func TestConfigFileMayBeSavedAsWindowsDoes(t *testing.T) {
	t.Parallel()
	const text = "# größer\r\ngame-option = 'rps.intervalSec=0.25'\r\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	require.NoError(t, err)
	for _, content := range []string{"\ufeff" + text, utf16} {
		server := parlortest.StartProcess(t, "--config", writeTemp(t, content))
		assert.Equal(t, "0.25", defaultOption(server, "rps", "intervalSec"))
	}
}

func TestServerThatCannotStartNamesTheCause(t *testing.T) {
	t.Parallel()
	running := parlortest.Start(t, parlor.Config{})
	ada := running.Register("ada")
	config := func(content string) []string { return []string{"--config", writeTemp(t, content)} }
	damaged := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(damaged, "parlor.db"), []byte(strings.Repeat("text", 99)), 0o600))
	// Modes do not bind root, so a folder stands where a file must be written.
	unwritable := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(unwritable, "parlor.db"), 0o700))

	for want, flags := range map[string][]string{
		"another parlor process is using it":            {"--data", running.Data},
		"the port is already in use":                    {"--listen", strings.TrimPrefix(running.URL, "http://")},
		"--listen takes HOST:PORT":                      {"--listen", "3000"},
		"not a directory":                               {"--data", writeTemp(t, "") + "/data"},
		"cannot use the data folder " + unwritable:      {"--data", unwritable},
		"file is not a database":                        {"--data", damaged},
		`did you mean "--limits"?`:                      {"--limts", "on"},
		`--limits must be one of "on","off","auto"`:     {"--limits", "yes"},
		"--max-frames-per-sec must be above 0":          {"--max-frames-per-sec", "0"},
		"--game-option must be like":                    {"--game-option", "intervalSec=1"},
		`rps has no option "interval"`:                  {"--game-option", "rps.interval=1"},
		`there is no game "go"`:                         {"--game-option", "go.turnSec=1"},
		"--public-url must be like":                     {"--public-url", "games.example"},
		"an origin looks like":                          {"--allow-origin", "games.example"},
		"one whole origin or a lone *":                  {"--allow-origin", "https://*.example"},
		"--timezone must be a name":                     {"--timezone", "Tokyo"},
		"must be given together":                        {"--tls-cert", "cert.pem"},
		"cannot use --tls-cert and --tls-key":           {"--tls-cert", "cert.pem", "--tls-key", "key.pem"},
		"config file absent.toml: no such file":         {"--config", "absent.toml"},
		`no setting "limts"; did you mean "limits"?`:    config(`limts = "on"`),
		`no setting "data_dir"; did you mean "data"?`:   config(`data_dir = "data"`),
		`no setting "port"; --help lists them`:          config(`port = 3000`),
		"line 1 has a no-break space or curly quotes":   config(`limits = “on”`),
		"a Windows path goes in single quotes":          config(`data = "C:\temp"`),
		"line 2: ":                                      config("demo = true\nlimits = on"),
		"limits takes one value":                        config(`limits = ["on"]`),
		"missing unit":                                  config(`max-silence = 90`),
		`--trusted-proxy must be an address or a range`: config(`trusted-proxy = [10]`),
		"not valid UTF-8; save or send it as UTF-8":     config("data = 'gr\xf6\xdfer'"),
	} {
		output, status := runParlor(t, append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)...)
		assert.Contains(t, output, want)
		assert.Regexp(t, `^parlor: [^\n]*\n$`, output, "one line, and no trace")
		assert.NotZero(t, status, want)
	}
	ada.Get("/api/rooms").Want(http.StatusOK)
}

func TestNewRefusesAConfigThatTheFlagsWould(t *testing.T) {
	t.Parallel()
	for want, config := range map[string]parlor.Config{
		"--limits must be one of": {Limits: "yes"},
		"Max.Silence":             {Max: parlor.LimitConfig{Silence: -1}},
	} {
		config.Data = t.TempDir()
		_, err := parlor.New(t.Context(), config)
		assert.ErrorContains(t, err, want)
	}
}

func TestTLSServesRESTSocketsAndStreams(t *testing.T) {
	t.Parallel()
	lender := httptest.NewTLSServer(nil) // its certificate is good for 127.0.0.1
	lender.Close()
	key, err := x509.MarshalPKCS8PrivateKey(lender.TLS.Certificates[0].PrivateKey)
	require.NoError(t, err)
	file := func(kind string, data []byte) string {
		text := string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: data}))
		return writeTemp(t, "\ufeff"+strings.ReplaceAll(text, "\n", "\r\n")) // as Notepad saves it
	}
	server := parlortest.StartProcess(t, "--tls-cert", file("CERTIFICATE", lender.Certificate().Raw), "--tls-key", file("PRIVATE KEY", key))
	require.Contains(t, server.URL, "https://")
	output, _ := runParlor(t, "league", "show", "--server", server.URL)
	assert.Contains(t, output, "does not trust the certificate of "+server.URL)
	roots := x509.NewCertPool()
	roots.AddCert(lender.Certificate())
	transport := server.HTTP.Transport.(*http.Transport)
	transport.TLSClientConfig, transport.ForceAttemptHTTP2 = &tls.Config{RootCAs: roots}, true

	room := parlortest.NewRoom("tic_tac_toe", nil, server.Register("ada"), server.Register("bob"))
	socket, stream := room.Players[0].Dial(), server.Stranger().Stream(room.Path("/events"))
	socket.Join(room.ID)
	room.Start()
	assert.Equal(t, socket.Until("turn_started").Raw("payload"), stream.Until("turn_started").Data.Raw("payload"))
	server.Stop()
	assert.Equal(t, 1012, socket.UntilClosed())
}

func TestNoKeyOrTokenIsLoggedOrStored(t *testing.T) {
	t.Parallel()
	const jwtSecret = "a secret that two services share"
	server := parlortest.StartProcess(t, "--jwt-secret", jwtSecret, "--log-format", "json")
	ada, stranger := server.Register("ada"), server.Stranger()
	secrets := []string{ada.Key, ada.Token, server.Admin().Key}
	for _, secret := range secrets {
		for _, sent := range []string{secret, secret + "x"} {
			stranger.With("Authorization", "Bearer "+sent).Post("/api/rooms", "{")
			stranger.With("Authorization", sent).Get("/api/rooms")
			stranger.Get("/nowhere?token=" + sent)
			socket := stranger.DialPath("/ws?token=" + sent)
			socket.Send("{")
			assert.NotContains(t, socket.Read(), secret)
			socket.Drop()
		}
	}
	room := parlortest.NewRoom("puppet", nil, ada, server.Register("bob")).Start()
	stranger.Post(room.Path("/actions?token="+ada.Token), object{"action": parlortest.Pull{End: "panic"}})
	server.Stop()

	log := server.Log()
	require.Contains(t, log, `"msg":"match aborted"`)
	database, err := os.ReadFile(filepath.Join(server.Data, "parlor.db"))
	require.NoError(t, err)
	require.True(t, strings.Contains(string(database), ada.ID))
	for _, secret := range append(secrets, jwtSecret) {
		assert.NotContains(t, server.Greeting+log, secret)
		assert.False(t, strings.Contains(string(database), secret))
	}
}
