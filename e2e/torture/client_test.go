//go:build e2e && unix

package torture_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

type (
	object  = map[string]any
	rawJSON = json.RawMessage
)

// client is one player's, the admin's or a stranger's way to the servers.
type client struct {
	url  string
	http *http.Client
	// key is sent in the header of each API.
	key string
}

// refusal is an answer that no repeat will change.
type refusal struct {
	status int
	code   string
	body   audit.JSON
}

func (r *refusal) Error() string { return string(r.body) }

// codeOf returns the code of a refusal, and "" for any other error.
func codeOf(err error) string {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r.code
	}
	return ""
}

func (c client) header() http.Header {
	if c.key == "" {
		return http.Header{}
	}
	return http.Header{"Authorization": {"Bearer " + c.key}, "X-Agent-Key": {c.key}}
}

func (c client) open(ctx context.Context, method, path string, header http.Header, body []byte) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.url+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header = header
	return c.http.Do(request)
}

func (c client) get(ctx context.Context, path string) (audit.JSON, error) {
	return read(c.open(ctx, http.MethodGet, path, c.header(), nil))
}

func (c client) post(ctx context.Context, path string, body any) (audit.JSON, error) {
	return read(c.open(ctx, http.MethodPost, path, c.header(), []byte(encode(body))))
}

func read(response *http.Response, err error) (audit.JSON, error) {
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	switch body := audit.JSON(text); {
	case err != nil:
		return "", err
	case response.StatusCode == http.StatusServiceUnavailable:
		return "", fmt.Errorf("unavailable: %s", body)
	case response.StatusCode >= http.StatusBadRequest:
		return "", &refusal{response.StatusCode, body.Get("[error.code,error].0").Str, body}
	default:
		return body, nil
	}
}

// persist repeats an attempt until it succeeds or is refused, or ctx ends.
func persist(ctx context.Context, attempt func() error) error {
	for {
		err := attempt()
		if err == nil || codeOf(err) != "" {
			return err
		}
		pause(ctx, *pace)
		if ctx.Err() != nil {
			return errors.Join(ctx.Err(), err)
		}
	}
}

// mustGet is get with persistence.
func (c client) mustGet(ctx context.Context, path string) (body audit.JSON, err error) {
	err = persist(ctx, func() error {
		body, err = c.get(ctx, path)
		return err
	})
	return body, err
}

// mustPost is post with persistence, so the request may take effect more than once.
func (c client) mustPost(ctx context.Context, path string, request any) (body audit.JSON, err error) {
	err = persist(ctx, func() error {
		body, err = c.post(ctx, path, request)
		return err
	})
	return body, err
}

// pause waits for a while, or until ctx ends.
func pause(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}

func encode(value any) audit.JSON {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return audit.JSON(text)
}
