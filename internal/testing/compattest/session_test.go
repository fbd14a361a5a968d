package compattest

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"mime"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/internal/testing/parlortest"
	"github.com/parlor/parlor/internal/testing/smtptest"
)

type (
	object = parlortest.Object
	header = map[string]string
)

// These pseudo-methods let a recording hold steps that are not plain HTTP requests.
const (
	dial    = "DIAL"    // opens a socket
	follow  = "FOLLOW"  // opens a stream
	send    = "SEND"    // writes a frame
	wait    = "WAIT"    // lets time pass
	restart = "RESTART" // restarts the server
	serve   = "SERVE"   // starts a new server, with the settings in the body
	mail    = "MAIL"    // takes the next mail, and answers with the code in its link
)

type request struct {
	Method string `json:"method"`
	Path   string `json:"path,omitempty"`
	// Link names a socket or stream.
	Link    string          `json:"link,omitempty"`
	Header  header          `json:"header,omitempty"`
	Body    json.RawMessage `json:"body,omitempty"`
	Seconds int             `json:"seconds,omitempty"`
}

// outcome is everything that the server sent between a request and its next
// becoming idle.
type outcome struct {
	Status    int             `json:"status,omitempty"`
	MediaType string          `json:"mediaType,omitempty"`
	Body      json.RawMessage `json:"body,omitempty"`
	// Heard holds frames and server-sent events, by link.
	Heard map[string][]message `json:"heard,omitempty"`
}

type message struct {
	ID   string          `json:"id,omitempty"`
	Name string          `json:"name"`
	Data json.RawMessage `json:"data"`
}

type exchange struct {
	Request request `json:"request"`
	Outcome outcome `json:"outcome"`
}

// session sends requests to a server, and records each with its outcome.
type session struct {
	t         *testing.T
	server    *parlortest.Server
	exchanges []exchange
	sockets   map[string]*websocket.Conn
	relay     *smtptest.Server
	// realTime is set if the server is not in a synctest bubble.
	realTime bool

	mu    sync.Mutex
	heard map[string][]message
}

func newSession(t *testing.T, server *parlortest.Server) *session {
	return &session{t: t, server: server, sockets: map[string]*websocket.Conn{}, heard: map[string][]message{}}
}

func newRealTimeSession(t *testing.T, server *parlortest.Server) *session {
	s := newSession(t, server)
	s.realTime = true
	return s
}

// inBubble runs a test with a session that has a mail relay, and no server yet.
func inBubble(t *testing.T, test func(*session)) {
	t.Helper()
	relay := smtptest.Start(t, smtptest.Config{}) // it listens on a real socket, which would stop the bubble's clock
	synctest.Test(t, func(t *testing.T) {
		s := newSession(t, nil)
		s.relay = relay
		test(s)
	})
}

// settings are what a script may ask of its server.
type settings struct {
	BettingWindowSec int  `json:"bettingWindowSec,omitempty"`
	SendsMail        bool `json:"sendsMail,omitempty"`
}

func (s *session) configure(config parlor.Config, wanted settings) parlor.Config {
	config.BettingWindow = time.Duration(wanted.BettingWindowSec) * time.Second
	if wanted.SendsMail {
		config.SMTP, config.PublicURL = "smtp://"+s.relay.Addr, "https://games.example.com"
	}
	return config
}

func (s *session) startFreshServer(wanted settings) {
	config := freshConfig()
	config.Data = s.t.TempDir()
	saveFakeSecrets(s.t, config.Data)
	s.server = parlortest.StartInBubble(s.t, s.configure(config, wanted))
}

func (s *session) pass(d time.Duration) {
	if s.realTime {
		<-time.After(d)
	} else {
		parlortest.Advance(d)
	}
}

func (s *session) do(r request) (o outcome) {
	s.t.Helper()
	switch r.Method {
	case wait:
		s.pass(time.Duration(r.Seconds) * time.Second)
	case restart:
		s.server.Restart()
	case serve:
		s.startFreshServer(decode[settings](s.t, r.Body))
	case mail:
		o.Body = encode(s.t, object{"code": path.Base(s.relay.Next().Link())})
	case dial:
		o = s.openSocket(r)
	case send:
		require.NoError(s.t, s.sockets[r.Link].Write(s.t.Context(), websocket.MessageText, r.Body))
	default:
		o = s.roundTrip(r)
	}
	// Give each request its own timestamp, so that no list in an answer is ordered by
	// a random id.
	s.pass(10 * time.Millisecond)

	s.mu.Lock()
	defer s.mu.Unlock()
	o.Heard, s.heard = s.heard, map[string][]message{}
	for _, messages := range o.Heard {
		// Frames of different types may arrive in either order, so sort by type. The
		// order of events is still checked, by their sequences.
		slices.SortStableFunc(messages, func(a, b message) int { return cmp.Compare(a.Name, b.Name) })
	}
	s.exchanges = append(s.exchanges, exchange{r, o})
	return o
}

func (s *session) hear(link string, m message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.heard[link] = append(s.heard[link], m)
}

func (r request) header() http.Header {
	h := http.Header{}
	for name, value := range r.Header {
		h.Set(name, value)
	}
	return h
}

func (s *session) openSocket(r request) outcome {
	client := &parlortest.Client{Server: s.server, Header: r.header()}
	conn := client.DialPath(r.Path).Conn
	s.sockets[r.Link] = conn
	go func() {
		for {
			_, data, err := conn.Read(s.t.Context())
			if err != nil {
				return
			}
			s.hear(r.Link, message{Name: parlortest.JSON(data).Text("type"), Data: data})
		}
	}()
	return outcome{Status: http.StatusSwitchingProtocols}
}

func (r request) httpMethod() string {
	if r.Method == follow || r.Method == dial {
		return http.MethodGet
	}
	return r.Method
}

func (s *session) roundTrip(r request) outcome {
	call, err := http.NewRequestWithContext(s.t.Context(), r.httpMethod(), s.server.URL+r.Path, bytes.NewReader(r.Body))
	require.NoError(s.t, err)
	call.Header = r.header()
	if r.Method == follow {
		call.Header.Set("Accept", eventStream)
	}
	response, err := s.server.HTTP.Do(call)
	require.NoError(s.t, err)
	o := outcome{Status: response.StatusCode}
	o.MediaType, _, _ = mime.ParseMediaType(response.Header.Get("Content-Type")) // none is ""
	if o.MediaType == eventStream {
		go s.readStream(r.Link, response.Body)
		return o
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(s.t, err)
	switch o.MediaType {
	case "application/json":
		o.Body = body
	case "text/csv":
		o.Body = encode(s.t, string(body))
	}
	return o
}

const eventStream = "text/event-stream"

func (s *session) readStream(link string, body io.ReadCloser) {
	defer body.Close()
	var m message
	for lines := bufio.NewScanner(body); lines.Scan(); {
		switch field, value, _ := strings.Cut(lines.Text(), ": "); {
		case field == "id":
			m.ID = value
		case field == "event":
			m.Name = value
		case field == "data":
			m.Data = json.RawMessage(value)
		case lines.Text() == "" && m.Data != nil:
			s.hear(link, m)
			m = message{}
		}
	}
}

// call makes a request, such as "GET /api/lobby", that must get the status.
func (s *session) call(status int, who header, route string, body ...any) parlortest.JSON {
	s.t.Helper()
	r := request{Header: who}
	r.Method, r.Path, _ = strings.Cut(route, " ")
	if len(body) > 0 {
		r.Body = encode(s.t, body[0])
	}
	o := s.do(r)
	require.Equal(s.t, status, o.Status, "%s: %s", route, o.Body)
	return parlortest.JSON(o.Body)
}

// read gets each path.
func (s *session) read(who header, paths ...string) {
	s.t.Helper()
	for _, path := range paths {
		s.call(http.StatusOK, who, "GET "+path)
	}
}

func (s *session) open(method, link string, who header, path string) {
	s.t.Helper()
	o := s.do(request{Method: method, Link: link, Header: who, Path: path})
	require.Less(s.t, o.Status, http.StatusMultipleChoices, "%s: %s", path, o.Body)
}

// send writes a frame, and returns what its socket then heard, by type.
func (s *session) send(link string, frame object) map[string]parlortest.JSON {
	s.t.Helper()
	heard := map[string]parlortest.JSON{}
	for _, m := range s.do(request{Method: send, Link: link, Body: encode(s.t, frame)}).Heard[link] {
		heard[m.Name] = parlortest.JSON(m.Data)
	}
	return heard
}

func (s *session) wait(seconds int) { s.do(request{Method: wait, Seconds: seconds}) }

func (s *session) serve(wanted settings) { s.do(request{Method: serve, Body: encode(s.t, wanted)}) }

// mailedLink returns the path of the link in the next mail.
func (s *session) mailedLink() string {
	return "/verify/" + parlortest.JSON(s.do(request{Method: mail}).Body).Text("code")
}

func bearer(credential string) header { return header{"Authorization": "Bearer " + credential} }

func (s *session) register(name string) header {
	s.t.Helper()
	return bearer(s.call(201, nil, "POST /api/players", object{"name": name}).Text("data.apiKey"))
}

func encode(t *testing.T, value any) json.RawMessage {
	t.Helper()
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return text
}

func decode[T any](t *testing.T, text []byte) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal(text, &value))
	return value
}
