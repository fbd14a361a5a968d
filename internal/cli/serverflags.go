package cli

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/alecthomas/kong"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const (
	defaultServer = "http://127.0.0.1:3000"
	callTimeout   = time.Minute
)

// serverFlags say which server a command calls, and with whose key.
type serverFlags struct {
	Server  string `default:"${server}" help:"The server's URL."`
	Key     string `placeholder:"KEY" help:"Your API key, or the admin key."`
	KeyFile string `type:"path" placeholder:"FILE" help:"File that holds the key, such as parlor-data/admin.key."`
}

// AfterApply is a kong hook that normalises --server. It also lets --key override
// PARLOR_KEY_FILE, since a flag always overrides a variable.
func (f *serverFlags) AfterApply(ctx *kong.Context) error {
	typed := func(name string) bool {
		return slices.ContainsFunc(ctx.Path, func(step *kong.Path) bool { return step.Flag != nil && step.Flag.Name == name })
	}
	if typed("key") && !typed("key-file") {
		f.KeyFile = ""
	}
	base, err := parseServerURL(f.Server)
	if err == nil {
		f.Server = base.String()
	}
	return err
}

func (f *serverFlags) key() (string, error) {
	if f.KeyFile == "" {
		return decode.Key(f.Key), nil
	}
	text, err := decode.File(f.KeyFile)
	if err != nil {
		return "", fmt.Errorf("--key-file: %w", err)
	}
	key := decode.Key(string(text))
	if key == "" || strings.ContainsAny(key, "\r\n") {
		return "", fmt.Errorf("--key-file: %s must hold a key, and nothing else", f.KeyFile)
	}
	return key, nil
}

// call makes a request of the native API.
func (f *serverFlags) call(ctx context.Context, method, path string, body, data any) error {
	key, err := f.key()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	api := client.Client{Server: f.Server, Key: key}
	err = api.Call(ctx, method, path, body, data)
	if wsproto.CodeOf(err) == wsproto.CodeAuthRequired {
		return errors.New("this needs a key: give --key, or --key-file parlor-data/admin.key")
	}
	return explainUnreachable(f.Server, err)
}

// parseServerURL returns a server's base URL. It also accepts a bare host and port, or the
// URL of the WebSocket.
func parseServerURL(text string) (*url.URL, error) {
	address := strings.TrimSpace(text)
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	if u, err := url.Parse(address); err == nil && u.Host != "" {
		base := &url.URL{
			Scheme: strings.Replace(u.Scheme, "ws", "http", 1), Host: u.Host,
			Path: strings.TrimSuffix(strings.TrimRight(u.Path, "/"), "/ws"),
		}
		if base.Scheme == "http" || base.Scheme == "https" {
			return base, nil
		}
	}
	return nil, fmt.Errorf("--server must be a URL such as %s, not %q", defaultServer, text)
}

// explainUnreachable rewords the error of a request that got no answer.
func explainUnreachable(server string, err error) error {
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Errorf("this machine does not trust the certificate of %s: %w", server, untrusted.Err)
	}
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return fmt.Errorf("cannot reach %s (%w); is parlor serve running, and --server right?", server, failed.Err)
	}
	return err
}
