package parlortest

import (
	"bufio"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

// Object is a JSON object to send.
type Object = map[string]any

// JSON is text that was received.
type JSON string

// Get picks a part by a gjson path, such as "data.room.players.0.id".
func (j JSON) Get(path string) gjson.Result { return gjson.Get(string(j), path) }

// Text is the string at a path, or "".
func (j JSON) Text(path string) string { return j.Get(path).String() }

// Int is the number at a path, or 0.
func (j JSON) Int(path string) int { return int(j.Get(path).Int()) }

// encode returns a string or bytes unchanged, and any other value as JSON.
func encode(t testing.TB, value any) string {
	switch value := value.(type) {
	case nil:
		return ""
	case string:
		return value
	case []byte:
		return string(value)
	}
	data, err := json.Marshal(value)
	require.NoError(t, err)
	return string(data)
}

// Client is a player, the admin or a stranger.
type Client struct {
	Server *Server
	ID     string
	// Key is sent as a bearer credential, unless it is empty.
	Key   string
	Token string
	// Header is added to every request.
	Header http.Header
}

// Stranger returns a client with no credential.
func (s *Server) Stranger() *Client { return &Client{Server: s} }

// Register makes a player.
func (s *Server) Register(name string) *Client {
	s.t.Helper()
	body := s.Stranger().Post("/api/players", Object{"name": name}).Want(http.StatusCreated)
	return &Client{Server: s, ID: body.Text("data.playerId"), Key: body.Text("data.apiKey"), Token: body.Text("data.token")}
}

// With returns a copy of the client that sends one more header.
func (c *Client) With(name, value string) *Client {
	other := *c
	other.Header = c.header()
	other.Header.Set(name, value)
	return &other
}

func (c *Client) header() http.Header {
	header := http.Header{}
	if c.Key != "" {
		header.Set("Authorization", "Bearer "+c.Key)
	}
	maps.Copy(header, c.Header)
	return header
}

// Response is a whole HTTP answer.
type Response struct {
	Status int
	Header http.Header
	Body   JSON
	t      testing.TB
}

// Want fails the test unless the response has that status, and returns its body.
func (r Response) Want(status int) JSON {
	r.t.Helper()
	require.Equal(r.t, status, r.Status, "%s", r.Body)
	return r.Body
}

// Get requests a path.
func (c *Client) Get(path string) Response {
	c.Server.t.Helper()
	return c.Do(http.MethodGet, path, nil)
}

// Post sends a body: nil, a string to send unchanged, or a value to encode.
func (c *Client) Post(path string, body any) Response {
	c.Server.t.Helper()
	return c.Do(http.MethodPost, path, body)
}

// Do is [Client.Post] with any method.
func (c *Client) Do(method, path string, body any) Response {
	t := c.Server.t
	t.Helper()
	response := c.open(method, path, body)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return Response{response.StatusCode, response.Header, JSON(text), t}
}

func (c *Client) open(method, path string, body any) *http.Response {
	t := c.Server.t
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, c.Server.URL+path, strings.NewReader(encode(t, body)))
	require.NoError(t, err)
	request.Header = c.header()
	response, err := c.Server.HTTP.Do(request)
	require.NoError(t, err)
	return response
}

// CreateRoom seats the players in order, and returns the room's id.
func (c *Client) CreateRoom(gameID string, options Object, playerIDs ...string) string {
	c.Server.t.Helper()
	body := Object{"gameId": gameID, "players": playerIDs, "options": options}
	return c.Post("/api/rooms", body).Want(http.StatusCreated).Text("data.room.roomId")
}

// Stream is an open response of server-sent events.
type Stream struct {
	Header http.Header
	t      testing.TB
	body   io.Closer
	lines  *bufio.Reader
}

// ServerEvent is one event of a [Stream], or a comment.
type ServerEvent struct {
	ID, Name, Comment string
	Data              JSON
}

// Stream opens a path that answers with server-sent events.
func (c *Client) Stream(path string) *Stream {
	t := c.Server.t
	t.Helper()
	response := c.With("Accept", "text/event-stream").open(http.MethodGet, path, nil) //nolint:bodyclose // by Close
	s := &Stream{response.Header, t, response.Body, bufio.NewReader(response.Body)}
	t.Cleanup(s.Close)
	require.Equal(t, http.StatusOK, response.StatusCode)
	return s
}

// Read returns the next event or comment, or false once the stream has ended.
func (s *Stream) Read() (event ServerEvent, ok bool) {
	s.t.Helper()
	watchdog := time.AfterFunc(patience, s.Close)
	defer func() { require.True(s.t, watchdog.Stop(), "the stream sent nothing") }()
	for {
		line, err := s.lines.ReadString('\n')
		if err != nil {
			return ServerEvent{}, false
		}
		switch field, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ": "); {
		case line == "\n":
			return event, true
		case field == "id":
			event.ID = value
		case field == "event":
			event.Name = value
		case field == "data":
			event.Data = JSON(value)
		case field == "":
			event.Comment = value
		}
	}
}

// Until returns the next event with that name, skipping others.
func (s *Stream) Until(name string) ServerEvent {
	s.t.Helper()
	for {
		event, ok := s.Read()
		require.True(s.t, ok, "the stream ended before %s", name)
		if event.Name == name {
			return event
		}
	}
}

// Close drops the stream.
func (s *Stream) Close() { _ = s.body.Close() }
