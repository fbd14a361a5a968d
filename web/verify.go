package web

import (
	"errors"
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/internal/service/email"
	"github.com/parlor/parlor/internal/service/player"
	"github.com/parlor/parlor/wsproto"
)

// verification is the subject of the page that a mailed link opens.
type verification struct {
	Name string `json:"name"`
	Done bool   `json:"done"`
}

var deadLink = errorPage{
	status: http.StatusGone, Heading: "This link does not work any more",
	Advice: "A link works once, within 24 hours. If it has been opened before, the address is verified already.",
	Link:   "/account", Goal: "Check, or get another link",
}

func (s site) mountEmail(r chi.Router) {
	r.Get("/account", s.account)
	r.Get(email.LinkPath+"{code}", s.verify)
	r.Post(email.LinkPath+"{code}", s.verify)
}

func (s site) account(w http.ResponseWriter, r *http.Request) {
	if !s.Email.Enabled() {
		s.notFound(w, r)
		return
	}
	s.render(w, r, http.StatusOK, page{Name: "account", Title: "Your email address"})
}

// verify uses a link up only on a POST, because mail scanners fetch the links that they
// find. A GET gives a form, which the page's script submits at once, so for a person it is
// still enough to open the link.
func (s site) verify(w http.ResponseWriter, r *http.Request) {
	if !s.Email.Enabled() {
		s.refuse(w, r, &wsproto.Error{Code: wsproto.CodeNotFound}, r.URL.Path)
		return
	}
	done, follow := false, s.Email.Owner
	if r.Method == http.MethodPost {
		done, follow = true, s.Email.Verify
	}
	var owner player.Player
	err := s.Gate.CountRequest(s.Gate.Anonymous(r))
	if err == nil {
		owner, err = follow(r.Context(), chi.URLParam(r, "code"))
	}
	switch {
	case errors.Is(err, email.ErrNoLink):
		s.render(w, r, deadLink.status, page{Name: "sorry", Title: deadLink.Heading, Subject: deadLink})
	case err != nil:
		// The log gets the route without the code, which still works.
		s.refuse(w, r, s.Refusal(err, r.Method+" "+email.LinkPath, ""), email.LinkPath)
	default:
		s.render(w, r, http.StatusOK, page{Name: "verify", Title: "Email verification", Subject: verification{owner.Name, done}})
	}
}
