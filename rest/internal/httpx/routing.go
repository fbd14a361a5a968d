package httpx

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/parlor/parlor/wsproto"
)

// Methods are those that a route may have. HEAD goes with GET.
var Methods = []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}

// Within reports whether a path is the root, or lies below it.
func Within(root, path string) bool { return strings.HasPrefix(path+"/", root+"/") }

// NoRoute refuses a path that no route has.
func NoRoute(r *http.Request) *wsproto.Error {
	return wsproto.Errorf(wsproto.CodeNotFound, "there is no route %.200q", r.URL.Path)
}

// WrongMethod refuses a request's method, and sets the Allow header to those that
// the routes have at its path.
func WrongMethod(w http.ResponseWriter, r *http.Request, routes chi.Routes) *wsproto.Error {
	path := cmp.Or(chi.RouteContext(r.Context()).RoutePath, r.URL.Path)
	allowed := slices.DeleteFunc(slices.Clone(Methods), func(method string) bool {
		return !routes.Match(chi.NewRouteContext(), method, path)
	})
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	return wsproto.Errorf(wsproto.CodeMethodNotAllowed, "%.200q takes %s, not %.20s", r.URL.Path, strings.Join(allowed, " or "), r.Method)
}
