//go:build e2e

package docs_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/manualtest"
	"github.com/parlor/parlor/internal/testing/shelltest"
)

const defaultAddress = "127.0.0.1:3000"

// reader follows one page, in a scratch folder that has the checkout's examples and packages.
type reader struct {
	t    *testing.T
	page string
	term *shelltest.Terminal

	// front stands in for the default address, and passes requests to the server that is running.
	front      *httptest.Server
	server     atomic.Pointer[url.URL]
	stopServer func()
	// own lists the addresses at which the test has started something.
	own []string
}

func newReader(t *testing.T, name string, page manualtest.Page) *reader {
	scratch := t.TempDir()
	r := &reader{t: t, page: name, term: shelltest.New(t, scratch), stopServer: func() {}}
	r.front = httptest.NewServer(http.HandlerFunc(r.forward))
	t.Cleanup(r.front.Close)
	r.own = []string{r.front.Listener.Addr().String()}
	// PostgreSQL's clients find no socket in the scratch folder, so they reach no server of the machine's.
	r.term.Export("PARLOR_SERVER="+r.front.URL, "PGHOST="+scratch)

	r.copyExamples()
	r.term.Run("mkdir bin; ln -s %q bin/parlor; ln -s %q .", binary, filepath.Join(checkout, "node_modules"))
	r.term.PrependToPath(filepath.Join(scratch, "bin"))
	r.term.Export("PATH=" + r.term.Run(`printf %%s "$PATH"`) + ":/usr/games") // where Debian puts chess engines
	if strings.HasPrefix(name, "examples/") {
		r.term.Run("cd %q", path.Dir(name))
	}

	if prepare, ok := preparations[name]; ok {
		prepare(r)
	}
	startsServer := func(fence manualtest.Fence) bool { return slices.ContainsFunc(fence.Commands(), serves.MatchString) }
	if !slices.ContainsFunc(page.Fences, startsServer) {
		r.serve("parlor serve")
	}
	return r
}

// copyExamples points the copies at the test's server, and their Go modules at the checkout,
// whose packages are already compiled.
func (r *reader) copyExamples() {
	for _, name := range projectFiles(r.t, "examples", "sdk") {
		content := strings.ReplaceAll(readFile(r.t, name), defaultAddress, r.front.Listener.Addr().String())
		if strings.HasPrefix(path.Base(name), "go.") {
			content = strings.ReplaceAll(content, "../..", checkout)
		}
		file := filepath.Join(r.term.Dir, name)
		require.NoError(r.t, os.MkdirAll(filepath.Dir(file), 0o700))
		require.NoError(r.t, os.WriteFile(file, []byte(content), 0o600))
	}
}

func (r *reader) forward(w http.ResponseWriter, request *http.Request) {
	server := r.server.Load()
	if server == nil {
		http.Error(w, "the page has no server running", http.StatusNotFound)
		return
	}
	proxy := httputil.ReverseProxy{Rewrite: func(proxied *httputil.ProxyRequest) {
		proxied.SetURL(server)
		proxied.Out.Host = request.Host
	}}
	proxy.ServeHTTP(w, request)
}

// serve starts a server in place of the last one, and leaves it running.
func (r *reader) serve(command string) {
	r.stopServer()
	r.t.Log("$", command)
	address, stop := r.term.Start(command)
	server, err := url.Parse(address)
	require.NoError(r.t, err)
	r.server.Store(server)
	r.stopServer = func() {
		r.server.Store(nil)
		stop()
	}
	r.awaitOK(r.front.URL + "/readyz")
	r.awaitOK(r.front.URL + "/api/games")
}

// view starts a viewer, loads its first page, and stops it.
func (r *reader) view(command string) {
	r.t.Log("$", command)
	address, stop := r.term.Start(command)
	defer stop()
	r.awaitOK(address)
}

func (r *reader) awaitOK(address string) {
	client := http.Client{Timeout: time.Minute}
	require.Eventually(r.t, func() bool {
		response, err := client.Get(address)
		if err != nil {
			return false
		}
		defer response.Body.Close()
		return response.StatusCode == http.StatusOK
	}, time.Minute, 50*time.Millisecond, "%s does not answer", address)
}
