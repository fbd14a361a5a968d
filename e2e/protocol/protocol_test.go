//go:build e2e

// Package protocol_test tries the native protocol with programs that are not ours.
package protocol_test

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

// tool returns a command that is killed if it hangs or outlives the test.
func tool(t *testing.T, name string, args ...string) *exec.Cmd {
	_, err := exec.LookPath(name)
	require.NoError(t, err, "this test needs %s", name)
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	command := exec.CommandContext(ctx, name, args...)
	command.Stderr = t.Output()
	return command
}

// outputs runs Node programs at the same time.
func outputs(t *testing.T, commands ...*exec.Cmd) []string {
	require.DirExists(t, "../../node_modules/ws", `this test needs the npm package ws: run "npm ci"`)
	texts := make([]string, len(commands))
	var running sync.WaitGroup
	for i, command := range commands {
		running.Go(func() {
			text, err := command.Output()
			assert.NoError(t, err)
			texts[i] = strings.TrimSpace(string(text))
		})
	}
	running.Wait()
	return texts
}

// example returns the first block of code in that language on a page of the manual.
func example(t *testing.T, page, language string) string {
	manual, err := os.ReadFile(filepath.Join("../../docs", page))
	require.NoError(t, err)
	block := regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindSubmatch(manual)
	require.NotNil(t, block)
	return string(block[1])
}

func TestTwoNodeClientsAreMatchedAndPlayGomokuToAWin(t *testing.T) {
	server := parlortest.StartProcess(t)
	seen := outputs(t, tool(t, "node", "gomoku-client.js", server.URL, "ada"), tool(t, "node", "gomoku-client.js", server.URL, "bob"))
	const sequences = `{"sequences":[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23],`
	assert.ElementsMatch(t, []string{
		sequences + `"won":true,"stones":5,"reason":"five_in_a_row"}`,
		sequences + `"won":false,"stones":4,"reason":"five_in_a_row"}`,
	}, seen)
}

func TestTheManualsBotPlaysAMatch(t *testing.T) {
	server := parlortest.StartProcess(t)
	bot := func(name string) *exec.Cmd {
		command := tool(t, "node", "--input-type=module", "--eval", example(t, "protocol.md", "js"))
		command.Env = append(os.Environ(), "SERVER="+strings.Replace(server.URL, "http", "ws", 1), "TOKEN="+server.Register(name).Token)
		return command
	}
	results := outputs(t, bot("ada"), bot("bob"))
	assert.Regexp(t, `^three_in_a_row agent-(ada|bob)$`, results[0])
	assert.Equal(t, results[0], results[1])
}

// startNginx puts nginx in front of a server and returns its URL. It uses the
// location block of the manual's example, without TLS and with gzip on, since
// compression could also hold events back.
func startNginx(t *testing.T, upstream string) string {
	free, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(t, err)
	require.NoError(t, free.Close())
	location := regexp.MustCompile(`location / \{[^}]*\}`).FindString(example(t, "operations.md", "nginx"))
	require.NotEmpty(t, location)
	dir := t.TempDir()
	config := fmt.Sprintf(`daemon off; master_process off; pid nginx.pid; events {}
http {
    access_log off; gzip on; gzip_types *;
    client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
    server { listen %s; %s }
}`, free.Addr(), strings.Replace(location, "http://127.0.0.1:3000", upstream, 1))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "nginx.conf"), []byte(config), 0o600))
	nginx := tool(t, "nginx", "-p", dir, "-c", "nginx.conf", "-e", "stderr")
	require.NoError(t, nginx.Start())
	t.Cleanup(func() { _ = nginx.Wait() }) // it is killed when the test's context ends
	require.Eventually(t, func() bool {
		_, err := os.Stat(filepath.Join(dir, "nginx.pid")) // written once it listens
		return err == nil
	}, time.Minute, 10*time.Millisecond, "nginx did not start")
	return "http://" + free.Addr().String()
}

func TestThroughNginxEachEventArrivesBeforeTheNextIsCaused(t *testing.T) {
	server := parlortest.StartProcess(t, "--trusted-proxy", "127.0.0.1")
	server.URL = startNginx(t, server.URL)
	ada, bob := server.Register("ada"), server.Register("bob")
	room := parlortest.NewRoom("tic_tac_toe", parlortest.Object{"turnSec": 3600}, ada, bob)
	stream := server.Stranger().Stream(room.Path("/events"))
	assert.Contains(t, stream.Header.Get("Server"), "nginx")
	stream.Until("room_created")
	socket := ada.With("Origin", server.URL).Dial()
	socket.Join(room.ID)
	room.Start()
	for move, position := range []int{0, 3, 1, 4, 2} {
		assert.Equal(t, socket.Until("turn_started").Raw("payload"), stream.Until("turn_started").Data.Raw("payload"))
		room.Act(move%2, parlortest.Object{"position": position}).Want(http.StatusOK)
	}
	assert.Equal(t, []string{"action_applied", "match_result"}, parlortest.Pick(stream.Rest(), "type"))
}
