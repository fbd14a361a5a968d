package web

import (
	"bytes"
	"embed"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
)

//go:embed templates
var templateFiles embed.FS

// contentPolicy lets a page load files from this server only. It also requires
// Trusted Types, so that no script can turn a user's text into markup or code.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"frame-src 'self'; form-action 'self'; base-uri 'none'; require-trusted-types-for 'script'"

// page is what a template is given.
type page struct {
	// Name names both the template and the page's script in static/pages.
	Name  string
	Title string
	// Section is the entry of the menu to mark.
	Section string
	// Subject is the match, player or league that the page is about.
	Subject any
	Server  server
	// Preview defaults to that of the whole site, and URL is the page's own address.
	Preview preview
	URL     string
	// Embedded is set for a page that other sites may frame, which has no menu.
	Embedded bool
	// OfRun is set in parlor view, which has none of a server's other pages to link to.
	OfRun bool
}

// server is embedded in every page as JSON, so that its script has this without a
// request.
type server struct {
	URL   string `json:"url"`
	Games []game `json:"games"`
	// Now is the server's time in Unix milliseconds. Countdowns use it, because a
	// visitor's own clock may be wrong.
	Now int64 `json:"now"`
	// SendsMail reports that the server verifies email addresses.
	SendsMail bool `json:"sendsMail,omitempty"`
}

type game struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// HasRenderer reports that the game brings its own, which must run in a sandbox.
	HasRenderer bool          `json:"hasRenderer,omitempty"`
	Sides       []engine.Side `json:"sides,omitempty"`
}

// templates holds each page, within the layout, by name.
type templates map[string]*template.Template

func loadTemplates() (templates, error) {
	files, err := fs.Glob(templateFiles, "templates/pages/*.html")
	if err != nil {
		return nil, err
	}
	all := make(templates)
	for _, file := range files {
		name := strings.TrimSuffix(path.Base(file), ".html")
		all[name], err = template.ParseFS(templateFiles, "templates/layout.html", "templates/parts.html", "templates/account.html", file)
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (s site) render(w http.ResponseWriter, r *http.Request, status int, p page) {
	p.OfRun, p.Embedded = s.showsRun, s.embedded
	p.URL = s.BaseURL(r) + r.URL.RequestURI()
	if p.Preview.Description == "" {
		p.Preview = sitePreview
	}
	p.Server = server{URL: s.BaseURL(r), Now: time.Now().UnixMilli(), SendsMail: s.Email.Enabled()}
	for _, installed := range s.Hub.Games() {
		info := installed.Info()
		p.Server.Games = append(p.Server.Games, game{info.ID, info.Name, info.Renderer != "", info.Sides})
	}
	var body bytes.Buffer
	if err := s.templates[p.Name].Execute(&body, p); err != nil {
		panic(err) // the router recovers, logs it and answers 500
	}
	header := w.Header()
	header.Set("Content-Type", "text/html; charset=utf-8")
	header.Set("Content-Security-Policy", contentPolicy+framingPolicy(p.Embedded, "'none'"))
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = body.WriteTo(w) // fails only if the visitor has gone
}
