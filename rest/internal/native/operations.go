package native

import (
	"net/http"
)

// health and readiness are for load balancers, so no limit applies to them.
func (a api) health(w http.ResponseWriter, _ *http.Request) {
	succeed(w, http.StatusOK, object{"status": "ok"})
}

func (a api) readiness(w http.ResponseWriter, r *http.Request) {
	if err := a.Ready(r.Context()); err != nil {
		Fail(w, a.HTTPRefusal(r, err))
		return
	}
	a.health(w, r)
}

func (a api) metrics(c *call) error {
	if c.caller.Limited {
		if err := c.requireAdmin(); err != nil {
			return err
		}
	}
	a.Metrics.Handler.ServeHTTP(c.w, c.Request)
	return nil
}
