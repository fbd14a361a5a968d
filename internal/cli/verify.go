package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/runfolder"
	"github.com/parlor/parlor/internal/game/pgn"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

const (
	maxRecordBytes = 512 << 20
	maxRecordDepth = 100
	recordTimeout  = 2 * time.Minute
)

type verifyCommand struct {
	Sources []string   `arg:"" name:"file|url" sep:"none" help:"Records' files, folders or URLs, a match's page, or - for standard input."`
	PGN     bool       `name:"pgn" help:"Print each chess match that passes as PGN."`
	Rules   rulesFlags `embed:""`
}

func (c *verifyCommand) Run(ctx context.Context, env *Env) error {
	var sources []string
	for _, name := range c.Sources {
		found, err := recordSources(ExpandHome(name))
		if err != nil {
			return err
		}
		sources = append(sources, found...)
	}
	registry, err := c.Rules.load(ctx, env)
	if err != nil {
		return err
	}
	verdicts := env.Stdout
	if c.PGN {
		verdicts = env.Stderr
	}
	if len(sources) == 1 {
		record, err := c.verify(ctx, sources[0], registry, env.Stdout)
		if errors.Is(err, errUnreadable) {
			return fmt.Errorf("%s: %w", sources[0], err)
		}
		if err == nil {
			_, err = io.WriteString(verdicts, verdictOn(record))
		}
		return err
	}

	failures := 0
	for _, source := range sources {
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		record, err := c.verify(ctx, source, registry, env.Stdout)
		if err != nil {
			failures++
			fmt.Fprintf(env.Stderr, "parlor: %s: %s\n", source, explain(err))
			continue
		}
		fmt.Fprintf(verdicts, "ok: %s: %s, %d events\n", source, record.GameID, len(record.Events))
	}
	if failures > 0 {
		return fmt.Errorf("%d of %d records did not pass", failures, len(sources))
	}
	_, err = fmt.Fprintf(verdicts, "all %d records follow from their seeds and the rules\n", len(sources))
	return err
}

var errUnreadable = errors.New("cannot read a record")

// verify returns a record that has passed, and prints its PGN if that was asked for. Its
// errors leave it to the caller to name the source.
func (c *verifyCommand) verify(ctx context.Context, source string, games *engine.Registry, stdout io.Writer) (*room.Record, error) {
	record, err := readRecord(ctx, source)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errUnreadable, err)
	}
	err = record.Verify(games)
	_, differs := errors.AsType[*room.Difference](err)
	switch {
	case differs:
		return nil, fmt.Errorf("the record fails at %w", err)
	case err != nil:
		return nil, fmt.Errorf("the record cannot be checked: %w", err)
	case !c.PGN:
		return record, nil
	}
	text, err := pgn.Export(record)
	if err == nil {
		_, err = io.WriteString(stdout, text)
	}
	return record, err
}

// recordSources returns the records that a name stands for: those in a folder, those that
// match a pattern, which Windows leaves to the program, or else the name itself.
func recordSources(name string) ([]string, error) {
	if !isFolder(name) {
		_, err := os.Stat(name)
		if matching, _ := filepath.Glob(name); err != nil && len(matching) > 0 {
			return matching, nil
		}
		return []string{name}, nil
	}
	if records := filepath.Join(name, runfolder.RecordsFolder); isFolder(records) {
		name = records
	}
	entries, err := os.ReadDir(name)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, entry := range entries {
		if strings.EqualFold(filepath.Ext(entry.Name()), ".json") && !strings.HasPrefix(entry.Name(), ".") {
			files = append(files, filepath.Join(name, entry.Name()))
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds no open record of a match", name)
	}
	return files, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// verdictOn describes a record that has passed. It includes the seed's hash, which a player
// can compare with the one that was announced when the match started.
func verdictOn(record *room.Record) string {
	seed := "the match never started, so no seed was used"
	if i := slices.IndexFunc(record.Events, func(e room.RecordEvent) bool { return e.Type == wsproto.TypeMatchStarted }); i >= 0 {
		var started wsproto.MatchStarted
		_ = json.Unmarshal(record.Events[i].Payload, &started) // it has been verified
		seed = "the seed matches its hash, " + started.SeedHash
	}
	return fmt.Sprintf("ok: %s, room %.64q\n  %s\n  all %d events follow from the rules\n", record.GameID, record.ID, seed, len(record.Events))
}

func readRecord(ctx context.Context, source string) (*room.Record, error) {
	ctx, cancel := context.WithTimeout(ctx, recordTimeout)
	defer cancel()
	file, err := openRecord(ctx, source)
	if err != nil {
		return nil, errors.Unwrap(err) // the caller names the source
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxRecordBytes+1))
	if len(data) > maxRecordBytes {
		return nil, fmt.Errorf("it has over %d MiB", maxRecordBytes>>20)
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, failed.Err
	}
	if err != nil {
		return nil, err
	}
	return parseRecord(data)
}

// parseRecord decodes a record. If the data is a server's error response, it returns that error.
func parseRecord(data []byte) (*room.Record, error) {
	data, err := decode.Text(data)
	var document struct {
		room.Record
		Error *wsproto.Error `json:"error"`
	}
	if err == nil {
		err = decode.Object(data, &document, maxRecordDepth)
	}
	switch {
	case bytes.HasPrefix(bytes.TrimSpace(data), []byte("<")):
		return nil, errors.New("it is a web page; give the URL of a match, or the file from its replay's Download record")
	case err != nil:
		return nil, err
	case document.Error != nil:
		return nil, document.Error
	case document.Format == 0:
		return nil, errors.New("it is no match record; a server gives one at /api/rooms/ID/record")
	}
	return &document.Record, nil
}

// roomPage matches the end of each URL that is about one room.
var roomPage = regexp.MustCompile(`/(?:api/rooms|live|play|matches|s)/([^/.]+)/?$`)

func openRecord(ctx context.Context, source string) (io.ReadCloser, error) {
	if source == "-" {
		return io.NopCloser(os.Stdin), nil
	}
	if !strings.HasPrefix(source, "http://") && !strings.HasPrefix(source, "https://") {
		return os.Open(source)
	}
	address, err := url.Parse(source)
	if err != nil {
		return nil, err
	}
	address.Path = roomPage.ReplaceAllString(address.Path, "/api/rooms/$1/record")
	request := &http.Request{Method: http.MethodGet, URL: address, Header: http.Header{}}
	response, err := http.DefaultClient.Do(request.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusOK && !strings.Contains(response.Header.Get("Content-Type"), "json") {
		_ = response.Body.Close()
		return nil, &url.Error{Op: "Get", URL: source, Err: errors.New("the server answered " + response.Status)}
	}
	return response.Body, nil
}
