package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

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
	Source string     `arg:"" name:"file|url" help:"A record's file or URL, a match's page, or - for standard input."`
	PGN    bool       `name:"pgn" help:"Print a chess match as PGN, if it passes."`
	Rules  rulesFlags `embed:""`
}

func (c *verifyCommand) Run(ctx context.Context, env *Env) error {
	record, err := readRecord(ctx, c.Source)
	if err != nil {
		return fmt.Errorf("cannot read a record from %s: %w", c.Source, err)
	}
	registry, err := c.Rules.load(ctx, env)
	if err != nil {
		return err
	}
	err = record.Verify(registry)
	if _, differs := errors.AsType[*room.Difference](err); differs {
		return fmt.Errorf("the record fails at %w", err)
	} else if err != nil {
		return fmt.Errorf("the record cannot be checked: %w", err)
	}
	if !c.PGN {
		_, err := io.WriteString(env.Stdout, verdictOn(record))
		return err
	}
	text, err := pgn.Export(record)
	if err == nil {
		fmt.Fprint(env.Stderr, verdictOn(record))
		_, err = io.WriteString(env.Stdout, text)
	}
	return err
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
		return os.Open(ExpandHome(source))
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
