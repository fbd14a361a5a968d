//go:build e2e && unix

package torture_test

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

func (b *bot) poll(ctx context.Context) error {
	if b.answered == 0 {
		if err := b.command(ctx, "/ready"); err != nil {
			return err
		}
	}
	for ; !b.done(); pause(ctx, b.run.pace()) {
		if err := b.look(ctx); err != nil {
			return err
		}
		for len(b.unanswered) > 0 {
			if err := b.act(ctx); err != nil {
				return err
			}
		}
		if b.resigning {
			if err := b.command(ctx, "/resign"); err != nil {
				return err
			}
			b.resigning = false
		}
	}
	return nil
}

func (b *bot) command(ctx context.Context, verb string) error {
	body, err := b.post(ctx, b.path(verb), object{})
	if err == nil {
		b.seeSnapshot(body.Get("data.room"), body.Get("data.private"))
	} else if !isLate(err) {
		return err
	}
	return nil
}

// look reads the new events, and then the room for its legal actions.
func (b *bot) look(ctx context.Context) error {
	page, err := b.get(ctx, b.path("/events?sinceSeq="+strconv.Itoa(b.sequence)))
	for _, event := range page.Get("data.events").Array() {
		b.seeEvent(audit.JSON(event.Raw))
	}
	if err != nil || len(b.Snapshots) > 0 && b.Snapshots[len(b.Snapshots)-1].Sequence >= b.sequence {
		return err
	}
	room, err := b.get(ctx, b.path(""))
	if err == nil {
		b.seeSnapshot(room.Get("data.room"), room.Get("data.private"))
	}
	return err
}

func (b *bot) act(ctx context.Context) error {
	body, err := b.post(ctx, b.path("/actions"), b.next(ctx))
	ack := body.Get("data")
	if rejected, ok := errors.AsType[*refusal](err); ok && rejected.body.Get("error.details.accepted").Exists() {
		ack, err = rejected.body.Get("error.details"), nil
	}
	if err != nil {
		return b.seeLate(err)
	}
	b.seeAck(ack)
	return nil
}

func (b *bot) stream(ctx context.Context) error {
	header := http.Header{"Accept": {"text/event-stream"}, "Last-Event-Id": {strconv.Itoa(b.sequence)}}
	response, err := b.open(ctx, http.MethodGet, b.path("/events"), header, nil)
	if err != nil || response.StatusCode != http.StatusOK {
		_, err = read(response, err)
		return cmp.Or(err, io.ErrUnexpectedEOF)
	}
	defer response.Body.Close()
	for lines := bufio.NewReader(response.Body); !b.over; {
		line, err := lines.ReadString('\n')
		if err != nil {
			return err
		}
		if data, ok := strings.CutPrefix(line, "data: "); ok {
			b.seeEvent(audit.JSON(data))
		}
	}
	return nil
}
