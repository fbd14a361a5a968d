package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"

	"github.com/parlor/parlor/internal/decode"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// serverFlags say which server a command calls, and with whose key.
type serverFlags struct {
	Server  string `default:"http://127.0.0.1:3000" help:"The server's URL."`
	Key     string `placeholder:"KEY" help:"Your API key, or the admin key."`
	KeyFile string `placeholder:"FILE" help:"File that holds the key, such as parlor-data/admin.key."`
}

func (f *serverFlags) baseURL() string {
	base := strings.TrimRight(strings.TrimSpace(f.Server), "/")
	if !strings.Contains(base, "://") {
		return "http://" + base
	}
	return base
}

// call makes a request of the native API.
func (f *serverFlags) call(ctx context.Context, method, path string, body, data any) error {
	key := []byte(f.Key)
	if f.KeyFile != "" {
		file, err := os.ReadFile(f.KeyFile)
		if err == nil {
			key, err = decode.Text(file)
		}
		if err != nil {
			return fmt.Errorf("--key-file: %w", err)
		}
	}
	api := client.Client{Server: f.baseURL(), Key: strings.TrimSpace(string(key))}
	err := api.Call(ctx, method, path, body, data)
	if cause, ok := errors.AsType[*net.OpError](err); ok {
		return fmt.Errorf("cannot reach %s (%w); is parlor serve running, and --server right?", api.Server, cause.Err)
	}
	if wsproto.CodeOf(err) == wsproto.CodeAuthRequired {
		return errors.New("this needs a key: give --key, or --key-file parlor-data/admin.key")
	}
	return err
}
