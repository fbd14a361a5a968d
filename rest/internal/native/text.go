package native

import (
	"math"
	"net/http"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/parlor/parlor/internal/service/transcript"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

// maxSeatName bounds, in characters, what a caller may have a seat called.
const maxSeatName = 64

func (a api) reader() transcript.Reader { return transcript.Reader{Hub: a.Hub, Logger: a.Logger} }

func (a api) getText(c *call) error {
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	query, err := textQuery(c.Request)
	if err != nil {
		return err
	}
	text, err := a.reader().Query(feed, feed.Snapshot(feed.SeatOf(c.caller.Player.ID)), query)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, text)
}

func textQuery(r *http.Request) (query transcript.Query, err error) {
	query.Since, err = httpx.QueryInt(r, "sinceSeq", 0, 0, math.MaxInt32)
	if err != nil {
		return query, err
	}
	query.Until, err = httpx.QueryInt(r, "untilSeq", 0, 1, math.MaxInt32)
	if err != nil {
		return query, err
	}
	values := r.URL.Query()
	query.Names, query.Reveal = values["name"], values.Get("reveal") == "true"
	switch {
	case !slices.Contains([]string{"", "true", "false"}, values.Get("reveal")):
		return query, wsproto.Errorf(wsproto.CodeMalformed, "reveal must be true or false")
	case slices.ContainsFunc(query.Names, isUnfitName):
		return query, wsproto.Errorf(wsproto.CodeMalformed, "a name must be 1 to %d characters of UTF-8, with no control character", maxSeatName)
	}
	return query, nil
}

func isUnfitName(name string) bool {
	length := utf8.RuneCountInString(name)
	return length == 0 || length > maxSeatName || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl)
}

func (a api) parseAction(c *call) error {
	var body struct {
		Text string `json:"text"`
		Turn int    `json:"turn"`
	}
	if err := c.read(&body); err != nil {
		return err
	}
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	play, err := a.reader().Parse(feed, c.caller.Player.ID, body.Turn, body.Text)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, object{"action": play.Action, "turn": play.Turn})
}
