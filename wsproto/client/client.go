// Package client is the Go SDK for bots. You write [Bot].Choose, which picks a
// move. The SDK plays any number of rooms over one socket, reconnects when the
// link breaks or stalls, catches up on what it missed, and sends an unconfirmed
// move again under the same id, so that none is lost or played twice.
//
// [Client.Connect] starts a [Session], which plays whatever rooms the player is
// given. [Session.Queue] and [Session.Challenge] each find it one more match.
//
// Structs may gain fields in a later version, so build them with field names.
package client

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/parlor/parlor/wsproto"
)

// callTimeout bounds one REST call.
const callTimeout = 30 * time.Second

// Client holds a server's address and a player's credential. It is safe for
// concurrent use, except for [Client.Register], which sets Key.
type Client struct {
	// Server is a base URL, such as "http://127.0.0.1:3000".
	Server string
	// Key is an API key or a token.
	Key string
	// HTTP defaults to [http.DefaultClient].
	HTTP *http.Client
}

// Register makes a new player and sets c.Key. Keep the key: the server shows it
// only once.
func (c *Client) Register(ctx context.Context, name string) error {
	var account struct {
		APIKey string `json:"apiKey"`
	}
	stranger := Client{Server: c.Server, HTTP: c.HTTP}
	if err := stranger.Call(ctx, http.MethodPost, "/api/players", map[string]string{"name": name}, &account); err != nil {
		return err
	}
	c.Key = account.APIKey
	return nil
}

// Call makes one request to a native REST route, such as "/api/leaderboard", and
// decodes the answer's data. Body and data may be nil. A refusal is a
// [*wsproto.Error]. It gives up after 30 seconds, and does not retry.
func (c *Client) Call(ctx context.Context, method, path string, body, data any) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	var encoded bytes.Buffer
	if body != nil {
		if err := json.NewEncoder(&encoded).Encode(body); err != nil {
			return fmt.Errorf("encoding the body of %s %s: %w", method, path, err)
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, c.url(path), &encoded)
	if err != nil {
		return fmt.Errorf("preparing %s %s: %w", method, path, err)
	}
	request.Header = c.header()
	request.Header.Set("Content-Type", "application/json")
	response, err := cmp.Or(c.HTTP, http.DefaultClient).Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()

	answer := struct {
		Success bool           `json:"success"`
		Data    any            `json:"data"`
		Error   *wsproto.Error `json:"error"`
	}{Data: data}
	err = json.NewDecoder(response.Body).Decode(&answer)
	switch {
	case answer.Success && err != nil:
		return fmt.Errorf("decoding the answer to %s %s: %w", method, path, err)
	case answer.Success:
		return nil
	case err == nil && answer.Error != nil:
		return answer.Error
	default:
		return fmt.Errorf("%s answered %q, and not as a Parlor server does", request.URL.Redacted(), response.Status)
	}
}

func (c *Client) url(path string) string { return strings.TrimRight(c.Server, "/") + path }

func (c *Client) header() http.Header {
	header := http.Header{}
	if c.Key != "" {
		header.Set("Authorization", "Bearer "+c.Key)
	}
	return header
}

// isTemporary reports whether a refused request may succeed if it is sent again.
// Unless that is harmless, also check hasUnknownOutcome.
func isTemporary(code string) bool {
	switch code {
	case wsproto.CodeStorageUnavailable, wsproto.CodeRestarting, wsproto.CodeRoomBusy,
		wsproto.CodeFrameRateLimit, wsproto.CodeRateLimited:
		return true
	}
	return false
}

// hasUnknownOutcome reports whether the server says that a request which it refused
// may have taken effect.
func hasUnknownOutcome(err error) bool {
	refusal, ok := errors.AsType[*wsproto.Error](err)
	return ok && refusal.Details["outcome"] == "unknown"
}

// isInDoubt reports whether a request that got this error may have taken effect
// anyway. Only a request that is safe to repeat should be sent again.
func isInDoubt(code string) bool {
	return code == wsproto.CodeServerError || code == wsproto.CodeRoomUnreachable
}
