package web

import (
	"fmt"
	"net/http"

	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/ratelimit"
	"github.com/parlor/parlor/wsproto"
)

// errorPage is the content of an error page.
type errorPage struct {
	status     int
	Heading    string
	Advice     string
	Link, Goal string
	Asked      string
}

var errorPages = map[string]errorPage{
	wsproto.CodeNotFound: {
		status: http.StatusNotFound, Heading: "There is no such page",
		Advice: "The address may be mistyped or cut short.", Link: "/lobby", Goal: "Go to the lobby",
	},
	wsproto.CodeRoomNotFound: {
		status: http.StatusNotFound, Heading: "There is no such match",
		Advice: "The link may be cut short. Exhibitions between house bots are cleared away after an hour.",
		Link:   "/lobby", Goal: "See what is on now",
	},
	wsproto.CodePlayerNotFound: {
		status: http.StatusNotFound, Heading: "There is no such player",
		Advice: "Nobody has registered that name here.", Link: "/players", Goal: "Search the players",
	},
	wsproto.CodeGameNotFound: {
		status: http.StatusNotFound, Heading: "There is no such game",
		Advice: "It is not installed on this server.", Link: "/rankings", Goal: "See the games that are",
	},
	league.CodeNotFound: {
		status: http.StatusNotFound, Heading: "There is no such league",
		Advice: "The link may be cut short.", Link: "/leagues", Goal: "See all leagues",
	},
	wsproto.CodeRateLimited: {
		status: http.StatusTooManyRequests, Heading: "Too many requests",
		Advice: "Your address has asked for too much at once. Reload in a moment.", Link: "/", Goal: "Go home",
	},
	wsproto.CodeStorageUnavailable: unavailable,
	wsproto.CodeRoomUnreachable:    unavailable,
	wsproto.CodeRestarting:         unavailable,
}

// outageRetryAfter is the seconds after which a page is worth asking for again in an outage.
const outageRetryAfter = "5"

var unavailable = errorPage{
	status: http.StatusServiceUnavailable, Heading: "This page is not available just now",
	Advice: "The server is restarting, or cannot reach its data. Reload in a moment.", Link: "/", Goal: "Go home",
}

var serverFault = errorPage{
	status: http.StatusInternalServerError, Heading: "This page could not be made",
	Advice: "The fault is the server's, and its log has the cause.", Link: "/", Goal: "Go home",
}

func (s site) refuse(w http.ResponseWriter, r *http.Request, refusal *wsproto.Error, asked string) {
	sorry, known := errorPages[refusal.Code]
	if !known {
		sorry = serverFault
	}
	if seconds, ok := refusal.Details[ratelimit.RetryAfter]; ok {
		w.Header().Set("Retry-After", fmt.Sprint(seconds))
	} else if sorry == unavailable {
		w.Header().Set("Retry-After", outageRetryAfter)
	}
	sorry.Asked = fmt.Sprintf("%.100s", asked)
	s.render(w, r, sorry.status, page{Name: "sorry", Title: sorry.Heading, Subject: sorry})
}
