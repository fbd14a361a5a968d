package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"

	"github.com/parlor/parlor/internal/cli/keyring"
	"github.com/parlor/parlor/internal/lib/neterr"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// A server that was started a moment ago gets this long to begin listening.
const (
	serverStartWait = 2 * time.Second
	serverStartPoll = 100 * time.Millisecond
)

// botAccount says which server a bot plays on, and as whom.
type botAccount struct {
	Server string `default:"${server}" help:"The server's URL."`
	Name   string `placeholder:"NAME" help:"The bot's name, registered on first use. Default: one made up, and kept."`
	Email  string `placeholder:"ADDRESS" help:"Have the server mail a link that verifies this address, which rated play may need."`
	Key    string `placeholder:"KEY" help:"Play with this API key, and keep none."`
	KeyDir string `type:"path" placeholder:"DIR" help:"Where keys are kept. Default: parlor/keys in your configuration folder."`

	base *url.URL
}

// reach returns a client with no key, once the server has answered.
func (a *botAccount) reach(ctx context.Context) (*client.Client, error) {
	var err error
	a.base, err = parseServerURL(a.Server)
	if err != nil {
		return nil, err
	}
	api := &client.Client{Server: a.base.String()}
	_, err = backoff.Retry(ctx, func() (any, error) {
		err := api.Call(ctx, http.MethodGet, "/api/games", nil, nil)
		if err != nil && !neterr.IsRefused(err) {
			return nil, backoff.Permanent(err)
		}
		return nil, err
	}, backoff.WithBackOff(backoff.NewConstantBackOff(serverStartPoll)), backoff.WithMaxElapsedTime(serverStartWait))
	return api, explainUnreachable(api.Server, err)
}

// signIn gives the client a key that works, and sees to --email. Call release once the bot
// has stopped.
func (a *botAccount) signIn(ctx context.Context, api *client.Client, notes io.Writer) (release func(), err error) {
	release, err = a.useKey(ctx, api, notes)
	if err != nil {
		return nil, err
	}
	if err := a.verifyEmail(ctx, api, notes); err != nil {
		release()
		return nil, err
	}
	return release, nil
}

func (a *botAccount) useKey(ctx context.Context, api *client.Client, notes io.Writer) (release func(), err error) {
	if a.Key != "" {
		api.Key = decode.Key(a.Key)
		if err := checkKey(ctx, api); err != nil {
			return nil, fmt.Errorf("--key: %w", err)
		}
		return func() {}, nil
	}
	slot, err := keyring.Open(a.KeyDir, a.base, strings.TrimSpace(a.Name))
	if err != nil {
		return nil, errCannotKeepKey(err)
	}
	if err := useSlot(ctx, api, slot, notes); err != nil {
		slot.Release()
		return nil, err
	}
	return slot.Release, nil
}

func checkKey(ctx context.Context, api *client.Client) error {
	return api.Call(ctx, http.MethodGet, "/api/rooms", nil, nil)
}

// useSlot gives the client the slot's key. If there is none, or the server does not
// know it, as after its data was deleted, it registers the name.
func useSlot(ctx context.Context, api *client.Client, slot *keyring.Slot, notes io.Writer) (err error) {
	api.Key, err = slot.Key()
	if err != nil {
		return fmt.Errorf("cannot use the bot's key: %w", err)
	}
	hadKey := api.Key != ""
	if hadKey {
		err := checkKey(ctx, api)
		if wsproto.CodeOf(err) != wsproto.CodeAuthInvalid {
			return err
		}
	}
	err = slot.Replace(func(name string) (string, error) {
		err := api.Register(ctx, name)
		return api.Key, err
	})
	_, onDisk := errors.AsType[*fs.PathError](err)
	taken := wsproto.CodeOf(err) == wsproto.CodeNameTaken
	switch {
	case taken && hadKey:
		return fmt.Errorf("the server no longer takes the key in %s: its player is banned, or has a new key, which goes there or in --key", slot.Path)
	case taken:
		return fmt.Errorf("the name %s is taken; choose another with --name, or if it is yours give its key with --key", slot.Name)
	case onDisk:
		return errCannotKeepKey(err)
	case err != nil:
		return fmt.Errorf("cannot register %q: %w", slot.Name, err)
	}
	fmt.Fprintf(notes, "registered %s; its key is in %s\n", slot.Name, slot.Path)
	return nil
}

func errCannotKeepKey(cause error) error {
	return fmt.Errorf("cannot keep the bot's key (%w); name another folder with --key-dir", cause)
}
