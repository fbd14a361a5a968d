//go:build e2e && linux

package operations_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func example(t *testing.T, language string) string {
	manual, err := os.ReadFile("../../docs/operations.md")
	require.NoError(t, err)
	block := regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindSubmatch(manual)
	require.NotNil(t, block)
	return string(block[1])
}

func TestTheManualsConfigAndProxyServeAMatchOverTLS(t *testing.T) {
	dir := t.TempDir()
	write := func(name string, data []byte) string {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
		return filepath.Join(dir, name)
	}
	server := parlortest.StartProcess(t, "--config", write("parlor.toml", []byte(example(t, "toml"))))

	// This server is started only for its certificate and a free port, which nginx takes over.
	borrowed := httptest.NewTLSServer(nil)
	borrowed.Close()
	key, err := x509.MarshalPKCS8PrivateKey(borrowed.TLS.Certificates[0].PrivateKey)
	require.NoError(t, err)
	write("key.pem", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))
	write("fullchain.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: borrowed.Certificate().Raw}))
	site := strings.NewReplacer("443", borrowed.Listener.Addr().String(), "/etc/ssl/parlor", dir, "http://127.0.0.1:3000", server.URL)
	write("nginx.conf", fmt.Appendf(nil, `daemon off; master_process off; pid nginx.pid; events {}
http { access_log off; client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
%s }`, site.Replace(example(t, "nginx"))))
	nginx := exec.CommandContext(t.Context(), "nginx", "-p", dir, "-c", "nginx.conf", "-e", "stderr")
	nginx.Stderr = t.Output()
	require.NoError(t, nginx.Start(), "this test needs nginx")
	t.Cleanup(func() { _ = nginx.Wait() }) // the test's end has killed it
	require.Eventually(t, func() bool {
		_, err := os.Stat(filepath.Join(dir, "nginx.pid")) // written once it listens
		return err == nil
	}, time.Minute, 10*time.Millisecond, "nginx did not start")

	roots := x509.NewCertPool()
	roots.AddCert(borrowed.Certificate())
	server.URL, server.HTTP.Transport.(*http.Transport).TLSClientConfig = borrowed.URL, &tls.Config{RootCAs: roots}
	ada := server.Register("ada")
	room := parlortest.NewRoom("tic_tac_toe", nil, ada, server.Register("bob"))
	socket, stream := ada.Dial(), server.Stranger().Stream(room.Path("/events"))
	socket.Join(room.ID)
	stream.Until("player_ready")
	room.Start().Play(0, 3, 1, 4, 2)
	assert.Equal(t, socket.Until("match_result").Raw("payload"), stream.Until("match_result").Data.Raw("payload"))
}
