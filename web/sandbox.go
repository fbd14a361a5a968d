package web

import (
	"net/http"
	"strings"

	"github.com/parlor/parlor/internal/lib/staticfile"
)

// sandboxPath is the page in which a game's own renderer runs, in a frame.
const sandboxPath = "/static/games/sandbox.html"

const sandboxPage = `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <title>Board</title>
  <link rel="stylesheet" href="/static/css/base.css">
  <link rel="stylesheet" href="/static/css/controls.css">
  <link rel="stylesheet" href="/static/games/games.css">
  <script type="module" src="/static/games/sandboxed.js"></script>
</head>
<body class="g-sandboxed"><div id="drawing" tabindex="-1"></div></body>
</html>
`

var sandboxFile = staticfile.New([]byte(sandboxPage), "text/html; charset=utf-8")

// sandboxPolicy gives the page an origin of its own, even if it is opened outside a frame, so
// it has none of the site's storage. It can load this server's scripts, styles and images, and
// connect nowhere. A form may fire its submit event, but goes nowhere either.
const sandboxPolicy = "sandbox allow-scripts allow-forms; default-src 'none'; script-src 'self'; style-src 'self'; " +
	"img-src 'self'; form-action 'none'; base-uri 'none'; require-trusted-types-for 'script'"

// serveSandbox leaves framing open only when a page of this site asks. A browser checks every
// ancestor of a frame, so 'self' would keep the sandbox out of an /embed page on another site.
// No page can forge either header. Browsers send the first only over HTTPS or to localhost.
func (s site) serveSandbox(w http.ResponseWriter, r *http.Request) {
	fromOwnPage := r.Header.Get("Sec-Fetch-Site") == "same-origin" || strings.HasPrefix(r.Referer(), s.BaseURL(r)+"/")
	w.Header().Add("Vary", "Sec-Fetch-Site, Referer")
	w.Header().Set("Content-Security-Policy", sandboxPolicy+framingPolicy(fromOwnPage, "'self'"))
	sandboxFile.ServeHTTP(w, r)
}
