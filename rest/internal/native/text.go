package native

import (
	"math"
	"net/http"

	"github.com/parlor/parlor/internal/service/transcript"
	"github.com/parlor/parlor/rest/internal/httpx"
)

func (a api) reader() transcript.Reader { return transcript.Reader{Hub: a.Hub, Logger: a.Logger} }

func (a api) getText(c *call) error {
	feed, err := a.Hub.Feed(c.Context(), c.param("id"))
	if err != nil {
		return err
	}
	since, err := httpx.QueryInt(c.Request, "sinceSeq", 0, 0, math.MaxInt32)
	if err != nil {
		return err
	}
	text, err := a.reader().Read(feed, feed.Snapshot(feed.SeatOf(c.caller.Player.ID)), since)
	if err != nil {
		return err
	}
	return c.answer(http.StatusOK, text)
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
