package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"runtime"
	"time"

	"golang.org/x/term"

	"github.com/parlor/parlor/internal/cli/runfolder"
	"github.com/parlor/parlor/internal/cli/viewer"
	"github.com/parlor/parlor/internal/lib/neterr"
)

type viewCommand struct {
	Source    string     `arg:"" name:"dir|file" help:"A folder from parlor match --out or --records, or one record."`
	Listen    string     `default:"127.0.0.1:0" env:"PARLOR_VIEW_LISTEN" placeholder:"HOST:PORT" help:"A loopback address to serve on. The default is any free port."`
	NoBrowser bool       `help:"Only print the address. A browser is opened only from a terminal."`
	Rules     rulesFlags `embed:""`
}

func (c *viewCommand) Run(ctx context.Context, env *Env) error {
	source, firstPage, err := openMatches(ctx, ExpandHome(c.Source))
	if err != nil {
		return err
	}
	registry, err := c.Rules.load(ctx, env)
	if err != nil {
		return err
	}
	site, err := viewer.New(source, registry, slog.New(slog.NewTextHandler(env.Stderr, nil)))
	if err != nil {
		return err
	}
	defer site.Close()
	listener, err := listenOnLoopback(ctx, c.Listen)
	if err != nil {
		return err
	}
	server := &http.Server{Handler: site, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute}
	stop := context.AfterFunc(ctx, func() { _ = server.Close() })
	defer stop()

	address := "http://" + listener.Addr().String() + firstPage
	fmt.Fprintf(env.Stdout, "Showing %s at %s\nPress Ctrl-C to stop.\n", c.Source, address)
	if !c.NoBrowser && isTerminal(env.Stdout) {
		openBrowser(address)
	}
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return fmt.Errorf("serving the site: %w", err)
	}
	return nil
}

// openMatches returns what a user has named, and the page at which to start.
func openMatches(ctx context.Context, name string) (source viewer.Source, firstPage string, err error) {
	if isFolder(name) {
		folder := &viewer.Folder{Dir: name}
		_, err := folder.Tally()
		if !errors.Is(err, runfolder.ErrNoRun) {
			return folder, "/", err
		}
	}
	files, err := recordSources(name)
	if err != nil {
		return nil, "", err
	}
	records := new(viewer.Records)
	firstPage = "/"
	for _, file := range files {
		record, err := readRecord(ctx, file)
		if err == nil {
			err = records.Add(ctx, record)
		}
		if err != nil {
			return nil, "", fmt.Errorf("cannot read a record from %s: %w", file, err)
		}
		if file == name {
			firstPage = "/matches/" + url.PathEscape(record.ID)
		}
	}
	return records, firstPage, nil
}

func listenOnLoopback(ctx context.Context, address string) (net.Listener, error) {
	host, _, _ := net.SplitHostPort(address) // an address that it cannot split has no host
	if host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return nil, fmt.Errorf("--listen must be a loopback address, such as 127.0.0.1:3001, not %q; parlor view has no access control", address)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if neterr.IsAddressInUse(err) {
		return nil, fmt.Errorf("cannot listen on %s: the port is already in use; choose another with --listen", address)
	}
	return listener, err
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// openBrowser does nothing if it cannot, since the address has been printed.
func openBrowser(address string) {
	var opener *exec.Cmd
	switch {
	case runtime.GOOS == "darwin":
		opener = exec.Command("open", address)
	case runtime.GOOS == "windows":
		opener = exec.Command("rundll32", "url.dll,FileProtocolHandler", address)
	case os.Getenv("DISPLAY") != "" || os.Getenv("WAYLAND_DISPLAY") != "":
		opener = exec.Command("xdg-open", address)
	default:
		return
	}
	go func() { _ = opener.Run() }()
}
