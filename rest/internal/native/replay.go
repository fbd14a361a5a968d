package native

import (
	"io"
	"net/http"

	"github.com/parlor/parlor/internal/game/pgn"
	"github.com/parlor/parlor/wsproto"
)

// getProvenance says where a match was played. Unlike the record, which says so too, it
// is there for a live match and for a game whose record is closed.
func (a api) getProvenance(c *call) error {
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	provenance, err := a.Leagues.Provenance(c.Context(), feed.Header(), a.BaseURL(c.Request))
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"provenance": provenance})
}

func (a api) getPGN(c *call) error {
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	header := feed.Header()
	if header.GameID != "chess" {
		return wsproto.Errorf(wsproto.CodeNotFound, "only chess has PGN, and room %s is a match of %s", header.ID, header.GameID)
	}
	record, err := feed.Record()
	if err != nil {
		return err
	}
	if feed.State().StartedAt.IsZero() {
		return wsproto.Errorf(wsproto.CodeNotFound, "the match in room %s never started, so it has no PGN", header.ID)
	}
	record.Provenance, err = a.Leagues.Provenance(c.Context(), header, a.BaseURL(c.Request))
	if err != nil {
		return err
	}
	text, err := pgn.Export(&record)
	if err != nil {
		return err
	}
	c.w.Header().Set("Content-Type", "application/x-chess-pgn; charset=utf-8")
	c.w.Header().Set("X-Content-Type-Options", "nosniff")
	_, _ = io.WriteString(c.w, text) // fails only if the caller has gone
	return nil
}
