package web

import "net/http"

// serveEmbed serves a match's board for another site to frame. The page has no control and
// reads no account, so that site cannot trick a visitor into doing anything with it. A refusal
// is just as bare, since it too must show in the frame.
func (s site) serveEmbed(w http.ResponseWriter, r *http.Request) {
	s.embedded = true
	s.byID(s.match("embed", ""))(w, r)
}

// framingPolicy is the end of a Content-Security-Policy. It names who may frame a page, or leaves
// that open: "*" would not admit a page that was opened from a file.
func framingPolicy(open bool, ancestors string) string {
	if open {
		return ""
	}
	return "; frame-ancestors " + ancestors
}
