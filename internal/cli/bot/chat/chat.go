// Package chat calls the chat completions endpoint of an OpenAI-compatible server.
//
// It does not use OpenAI's own module, which is several times the size of Parlor and
// would dominate every build, for the sake of one request.
package chat

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/cenkalti/backoff/v5"
)

const (
	route = "/chat/completions"
	// maxAttempts is how often one completion is asked for, if the server keeps failing.
	maxAttempts   = 5
	maxReplyBytes = 8 << 20
	// maxRetryAfter keeps one absurd header from silencing a model for good.
	maxRetryAfter = time.Hour
)

// ErrNoTime reports that the context ended before a reply came.
var ErrNoTime = errors.New("the model did not answer in time")

// Message is one message of a conversation.
type Message struct {
	Role    string `json:"role"`
	Content string `json:"content"`
}

// Error is a request that failed.
type Error struct {
	// Status is the HTTP status, or 0 if there was no answer.
	Status int
	// Detail is what the server or the network said. It never holds the key, but may name
	// the host or the account, so it is for the bot's owner alone.
	Detail string
}

// Error is fit for anybody to read.
func (e *Error) Error() string {
	switch e.Status {
	case 0:
		return "the model's server could not be reached"
	case http.StatusOK:
		return "the model's server sent no completion"
	}
	return fmt.Sprint("the model's server answered HTTP ", e.Status)
}

func (e *Error) isTemporary() bool { return e.Status == 0 || e.Status == http.StatusOK || e.isBusy() }

// isBusy reports whether the server itself said that it cannot answer now.
func (e *Error) isBusy() bool {
	switch e.Status {
	case http.StatusRequestTimeout, http.StatusConflict, http.StatusTooManyRequests:
		return true
	}
	return e.Status >= http.StatusInternalServerError
}

// Client asks one model. It is safe for concurrent use.
type Client struct {
	model, key string
	base       url.URL
	http       *http.Client

	mu sync.Mutex
	// dialect is what the server has shown that it wants.
	dialect dialect
	// replied is set once the server has sent a completion.
	replied bool
	// notBefore is when the server last said to come back.
	notBefore time.Time
}

// dialect is the ways in which servers differ on a request.
type dialect struct {
	// limitField is max_tokens, which most servers know, or max_completion_tokens.
	limitField string
	// prefix is "/v1" if the user left that out of the URL.
	prefix string
}

// New checks the URL, which is like https://host/v1. The key may be empty, and so may
// the transport, for the default one.
func New(baseURL, model, key string, transport http.RoundTripper) (*Client, error) {
	base, err := url.Parse(strings.TrimSpace(baseURL))
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" {
		return nil, errors.New("the model's URL must be like http://127.0.0.1:11434/v1")
	}
	base.Path = strings.TrimSuffix(strings.TrimRight(base.Path, "/"), route)
	key = strings.TrimPrefix(strings.Trim(key, " \t\r\n\"'"), "Bearer ")
	if strings.ContainsFunc(key, unicode.IsControl) {
		return nil, errors.New("the model's key has a line break or another control character in it")
	}
	if transport == nil {
		transport = http.DefaultTransport.(*http.Transport).Clone()
	}
	// The key and the prompt go only where the user said.
	stayPut := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Client{
		model: model, key: key, base: *base, dialect: dialect{limitField: "max_tokens"},
		http: &http.Client{Transport: transport, CheckRedirect: stayPut},
	}, nil
}

// Close closes idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// Diagnose says what to check if a failure suggests a wrong URL, key or model, and returns ""
// otherwise. None does once the model has replied. KeyVariable is where the key came from.
func (c *Client) Diagnose(failure *Error, keyVariable string) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	isDenial := failure.Status == http.StatusUnauthorized || failure.Status == http.StatusForbidden
	switch {
	case c.replied || failure.isBusy():
		return ""
	case isDenial && c.key == "":
		return "no key was sent, so put it in " + keyVariable
	case isDenial:
		return "check the key in " + keyVariable
	case failure.Status < http.StatusBadRequest:
		return "check --llm-url, and that the model's server is running"
	}
	return "check the model's name, and --llm-url"
}

// Complete returns the model's reply. While the server is busy or failing, it backs off
// and asks again, as long as there is time before the context's deadline, and tells
// retrying each time. Its error is an [*Error] or [ErrNoTime].
func (c *Client) Complete(ctx context.Context, messages []Message, maxTokens int, retrying func(*Error)) (Reply, error) {
	delays := &backoff.ExponentialBackOff{InitialInterval: 250 * time.Millisecond, MaxInterval: 8 * time.Second, Multiplier: 2, RandomizationFactor: 0.25}
	var failure *Error
	for range maxAttempts {
		c.mu.Lock()
		pause := time.Until(c.notBefore)
		c.mu.Unlock()
		if failure != nil {
			pause = max(pause, delays.NextBackOff())
		}
		if deadline, ok := ctx.Deadline(); ok && pause > 0 && time.Until(deadline) <= pause {
			return Reply{}, cmp.Or(failure, &Error{Status: http.StatusTooManyRequests, Detail: "its Retry-After has yet to pass"})
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return Reply{}, ErrNoTime
		}
		if failure != nil {
			retrying(failure)
		}
		var reply Reply
		reply, failure = c.postInAnyDialect(ctx, messages, maxTokens)
		switch {
		case failure == nil:
			return reply, nil
		case ctx.Err() != nil:
			return Reply{}, ErrNoTime
		case !failure.isTemporary():
			return Reply{}, failure
		}
	}
	return Reply{}, failure
}

// postInAnyDialect changes the request where a refusal asks for that, each way at most
// once, and remembers what worked.
func (c *Client) postInAnyDialect(ctx context.Context, messages []Message, maxTokens int) (Reply, *Error) {
	c.mu.Lock()
	first := c.dialect
	c.mu.Unlock()
	for trying := first; ; {
		reply, failure := c.post(ctx, trying, messages, maxTokens)
		if failure == nil {
			c.mu.Lock()
			defer c.mu.Unlock()
			c.dialect, c.replied = trying, true
			return reply, nil
		}
		isRefusal := failure.Status == http.StatusBadRequest || failure.Status == http.StatusUnprocessableEntity
		namesLimit := strings.Contains(failure.Detail, "max_tokens") || strings.Contains(failure.Detail, "max_completion_tokens")
		switch {
		case failure.Status == http.StatusNotFound && c.base.Path == "" && trying.prefix == "":
			trying.prefix = "/v1"
		case isRefusal && namesLimit && trying.limitField == "max_tokens":
			trying.limitField = "max_completion_tokens"
		default:
			return Reply{}, failure
		}
	}
}

func (c *Client) post(ctx context.Context, d dialect, messages []Message, maxTokens int) (Reply, *Error) {
	body, _ := json.Marshal(map[string]any{"model": c.model, "messages": messages, d.limitField: maxTokens}) // strings and a number
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.base.JoinPath(d.prefix, route).String(), bytes.NewReader(body))
	if err != nil {
		return Reply{}, c.unreachable(err)
	}
	request.Header.Set("Content-Type", "application/json")
	if c.key != "" {
		request.Header.Set("Authorization", "Bearer "+c.key)
	}
	response, err := c.http.Do(request)
	if err != nil {
		return Reply{}, c.unreachable(err)
	}
	defer response.Body.Close()
	data, err := io.ReadAll(io.LimitReader(response.Body, maxReplyBytes))
	if err != nil {
		return Reply{}, c.unreachable(err)
	}
	reply, ok := decodeReply(data, len(body))
	if response.StatusCode != http.StatusOK || !ok {
		c.noteRetryAfter(response.Header.Get("Retry-After"))
		return Reply{}, &Error{Status: response.StatusCode, Detail: fmt.Sprintf("%.300q", c.redact(errorMessage(data)))}
	}
	reply.Text, reply.Reasoning = c.redact(reply.Text), c.redact(reply.Reasoning)
	return reply, nil
}

func (c *Client) unreachable(err error) *Error {
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err // some servers take their key in the URL
	}
	return &Error{Detail: c.redact(err.Error())}
}

// redact is needed because some servers quote a key that they refuse. A very short key
// is a placeholder for a server that checks none, and would match ordinary text.
func (c *Client) redact(text string) string {
	const shortestKey = 8
	if len(c.key) < shortestKey {
		return text
	}
	return strings.ReplaceAll(text, c.key, "[key]")
}

// noteRetryAfter reads either form of the header: seconds, or a date.
func (c *Client) noteRetryAfter(header string) {
	var wait time.Duration
	if seconds, err := strconv.ParseFloat(header, 64); err == nil && seconds > 0 {
		wait = time.Duration(min(seconds, maxRetryAfter.Seconds()) * float64(time.Second))
	}
	if date, err := http.ParseTime(header); err == nil {
		wait = min(time.Until(date), maxRetryAfter)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if wait > time.Until(c.notBefore) {
		c.notBefore = time.Now().Add(wait)
	}
}
