package compattest

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/go-chi/chi/v5"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/apidoc"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// checker validates traffic against the OpenAPI document and the frames' schema. It
// also tracks which of the described routes and frames it has not seen yet.
type checker struct {
	t        *testing.T
	document *openapi3.T
	routes   chi.Router
	compiler *jsonschema.Compiler
	// links maps the name of each open stream to the location of its events' schemas
	// in the OpenAPI document. A socket maps to "".
	links  map[string]string
	unseen map[string]bool
}

const (
	openAPIURL = "parlor:///openapi.json"
	framesURL  = "parlor:///frames.json"
)

func newChecker(t *testing.T) *checker {
	t.Helper()
	c := &checker{t: t, routes: chi.NewRouter(), compiler: jsonschema.NewCompiler(), links: map[string]string{}, unseen: map[string]bool{}}
	c.compiler.AssertFormat()
	description, err := apidoc.OpenAPI()
	require.NoError(t, err)
	frames, err := apidoc.Frames()
	require.NoError(t, err)
	c.document, err = openapi3.NewLoader().LoadFromData(description)
	require.NoError(t, err)
	for name, text := range map[string][]byte{openAPIURL: description, framesURL: frames} {
		tree := decode[any](t, text)
		forbidUndescribed(tree)
		require.NoError(t, c.compiler.AddResource(name, tree))
	}
	for path, item := range c.document.Paths.Map() {
		for method := range item.Operations() {
			c.routes.Method(method, strings.Replace(path, "{path}", "*", 1), http.NotFoundHandler())
			c.unseen[method+" "+path] = true
		}
	}
	for _, frameType := range describedFrames(t) {
		c.unseen["frame "+frameType] = true
	}
	return c
}

// describedFrames lists the types of frame that have a schema.
func describedFrames(t *testing.T) (frameTypes []string) {
	frames, err := apidoc.Frames()
	require.NoError(t, err)
	for _, frameType := range parlortest.JSON(frames).Get(`$defs.@values.#.properties.type.const`).Array() {
		frameTypes = append(frameTypes, frameType.Str)
	}
	return frameTypes
}

// forbidUndescribed makes every object in a schema refuse fields that it does not
// describe. The published schemas allow them, since a later version may add fields.
func forbidUndescribed(node any) {
	shut := func(schemas ...any) {
		for _, schema := range schemas {
			if schema, ok := schema.(object); ok {
				schema["unevaluatedProperties"] = false
			}
		}
	}
	switch node := node.(type) {
	case []any:
		for _, child := range node {
			forbidUndescribed(child)
		}
	case object:
		for _, child := range node {
			forbidUndescribed(child)
		}
		shut(node["schema"], node["items"], node["additionalProperties"])
		for _, keyword := range []string{"properties", "x-events"} {
			fields, _ := node[keyword].(object)
			shut(slices.Collect(maps.Values(fields))...)
		}
		if definitions, ok := node["$defs"].(object); ok {
			shut(definitions["ClientFrame"], definitions["ServerFrame"])
		}
	}
}

func pointer(tokens ...string) (text string) {
	for _, token := range tokens {
		text += "/" + url.PathEscape(strings.ReplaceAll(token, "/", "~1"))
	}
	return text
}

func (c *checker) validate(location string, text []byte) error {
	schema, err := c.compiler.Compile(location)
	if err != nil {
		return fmt.Errorf("not described: %w", err)
	}
	return schema.Validate(decode[any](c.t, text))
}

func (c *checker) checkFrame(direction string, frame []byte) error {
	delete(c.unseen, "frame "+parlortest.JSON(frame).Text("type"))
	return c.validate(framesURL+"#/$defs/"+direction, frame)
}

func (c *checker) check(e exchange) (err error) {
	switch e.Request.Method {
	case wait, restart, serve, mail:
	case send:
		err = c.checkFrame("ClientFrame", e.Request.Body)
	default:
		err = c.checkHTTP(e.Request, e.Outcome)
	}
	for link, messages := range e.Outcome.Heard {
		for _, m := range messages {
			if events := c.links[link]; events != "" {
				err = errors.Join(err, c.validate(events+pointer(m.Name), m.Data))
			} else {
				err = errors.Join(err, c.checkFrame("ServerFrame", m.Data))
			}
		}
	}
	return err
}

func (c *checker) checkHTTP(r request, o outcome) error {
	target, err := url.Parse(r.Path)
	require.NoError(c.t, err)
	method := r.httpMethod()
	path := strings.Replace(c.routes.Find(chi.NewRouteContext(), method, target.Path), "*", "{path}", 1)
	if path == "" {
		return errors.New("no operation is described")
	}
	operation := c.document.Paths.Value(path).GetOperation(method)
	place := openAPIURL + "#" + pointer("paths", path, strings.ToLower(method))

	status := strconv.Itoa(o.Status)
	if o.Status < http.StatusBadRequest {
		delete(c.unseen, method+" "+path)
		if err := c.checkRequest(operation, place, target.Query(), r); err != nil {
			return err
		}
	} else if operation.Responses.Value(status) == nil {
		status = "default"
	}
	response := operation.Responses.Value(status)
	switch {
	case response == nil:
		return fmt.Errorf("status %d is not described", o.Status)
	case o.MediaType == "" && len(response.Value.Content) == 0:
		return nil
	case response.Value.Content[o.MediaType] == nil:
		return fmt.Errorf("media type %q is not described", o.MediaType)
	case response.Ref != "":
		place = openAPIURL + response.Ref
	default:
		place += pointer("responses", status)
	}
	place += pointer("content", o.MediaType)
	c.links[r.Link] = place + "/x-events"
	if o.Body == nil {
		return nil
	}
	return c.validate(place+"/schema", o.Body)
}

// checkRequest checks that the description allows a request that the server
// accepted.
func (c *checker) checkRequest(operation *openapi3.Operation, place string, query url.Values, r request) error {
	c.links[r.Link] = ""
	for name := range query {
		if name != "token" && operation.Parameters.GetByInAndName("query", name) == nil {
			return fmt.Errorf("parameter %s is not described", name)
		}
	}
	if r.Body == nil {
		return nil
	}
	return c.validate(place+pointer("requestBody", "content", "application/json", "schema"), r.Body)
}
