package native

import (
	"cmp"
	"net/http"

	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

// public admits anybody, though not with a wrong credential.
func (a api) public(handle handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		caller, err := a.Gate.Identify(r)
		if limited := a.Gate.CountRequest(caller); limited != nil {
			err = limited
		}
		if err == nil {
			err = handle(&call{r, w, caller, a.Gate.Limits()})
		}
		if err != nil {
			refusal := a.HTTPRefusal(r, err)
			refuse(w, cmp.Or(a.statuses[refusal.Code], httpx.StatusOf(refusal.Code)), refusal)
		}
	}
}

func (a api) forPlayer(handle handler) http.HandlerFunc {
	return a.public(func(c *call) error {
		if err := c.caller.RequirePlayer(); err != nil {
			return err
		}
		return handle(c)
	})
}

func (a api) forPlayerOrAdmin(handle handler) http.HandlerFunc {
	return a.public(func(c *call) error {
		if err := c.caller.RequirePlayer(); err != nil && !c.caller.Admin {
			return err
		}
		return handle(c)
	})
}

// forAdmin also logs what was done.
func (a api) forAdmin(handle handler) http.HandlerFunc {
	return a.public(func(c *call) error {
		if err := c.requireAdmin(); err != nil {
			return err
		}
		err := handle(c)
		if err == nil {
			a.Logger.Info("the admin acted", "path", c.URL.Path, "from", c.caller.Addr)
		}
		return err
	})
}

func (c *call) requireAdmin() error {
	if c.caller.Admin {
		return nil
	}
	code := wsproto.CodeForbidden
	if c.caller.Player.ID == "" {
		code = wsproto.CodeAuthRequired
	}
	return wsproto.Errorf(code, "this needs the admin key, which is admin.key in the server's data folder")
}
