package compattest

import (
	"go/constant"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheDescriptionsAreValid(t *testing.T) {
	c := newChecker(t)
	require.NoError(t, c.document.Validate(t.Context()))
	_, err := c.compiler.Compile(framesURL)
	require.NoError(t, err)

	c.document.Paths.Value("/api/rooms/{id}").Get.Parameters = nil
	assert.ErrorContains(t, c.document.Validate(t.Context()), "path parameters")
}

// Checking traffic finds a missing schema only for frames that some script causes.
// This test covers the others.
func TestEveryTypeOfFrameHasASchema(t *testing.T) {
	var declared []string
	scope := importablePackages(t, module+"/wsproto")[0].Scope()
	for _, name := range scope.Names() {
		if c, ok := scope.Lookup(name).(*types.Const); ok && strings.HasPrefix(name, "Type") {
			declared = append(declared, constant.StringVal(c.Val()))
		}
	}
	assert.ElementsMatch(t, declared, describedFrames(t), "describe each frame in internal/apidoc/source")
}

func TestTrafficIsAsDescribed(t *testing.T) {
	c := newChecker(t)
	require.Contains(t, c.unseen, "frame match_result")
	require.Contains(t, c.unseen, "GET /ws")
	// Asks for every operation with a wrong key, made-up ids and no body.
	refusals := func(s *session) {
		parameter := regexp.MustCompile(`{\w+}`)
		for path, item := range c.document.Paths.Map() {
			for method := range item.Operations() {
				if !strings.HasPrefix(path, "/static/") { // a missing file matches no route
					s.do(request{Method: method, Path: parameter.ReplaceAllString(path, "1"), Header: bearer("wrong")})
				}
			}
		}
	}
	all := []func(*session){otherTraffic, swissTraffic, refusals}
	for _, recorded := range scripts {
		all = slices.AppendSeq(all, maps.Values(recorded))
	}
	for _, script := range all {
		for _, e := range run(t, script) {
			assert.NoError(t, c.check(e), "%s %s %s", e.Request.Method, e.Request.Path, e.Request.Body)
		}
	}
	assert.Empty(t, c.unseen, "these need traffic that succeeds")
}

func TestTheCheckerFindsFaults(t *testing.T) {
	answer := func(path string, status int, mediaType, body string) exchange {
		return exchange{request{Method: "GET", Path: path}, outcome{Status: status, MediaType: mediaType, Body: []byte(body)}}
	}
	health := func(body string) exchange { return answer("/healthz", 200, "application/json", body) }
	heard := func(name, data string) outcome {
		return outcome{Status: 200, MediaType: eventStream, Heard: map[string][]message{"link": {{Name: name, Data: []byte(data)}}}}
	}
	frame := func(data string) exchange { return exchange{request{Method: wait}, heard("", data)} }
	queue := request{Method: follow, Path: "/api/queue/events", Link: "link"}
	const ready = `{"type":"player_ready","sequence":2,"at":"2000-01-01T00:00:00.000Z","payload":{"roomId":"r","playerId":"p","seat":0`

	c := newChecker(t)
	require.NoError(t, c.check(health(`{"success":true,"data":{"status":"ok"}}`)))
	require.NoError(t, c.check(frame(ready+`}}`)))
	for cause, e := range map[string]exchange{
		"/data/uptime":              health(`{"success":true,"data":{"status":"ok","uptime":1}}`),
		"missing property 'status'": health(`{"success":true,"data":{}}`),
		"value must be 'ok'":        health(`{"success":true,"data":{"status":"fine"}}`),
		"got string, want object":   answer("/healthz", 503, "application/json", `{"success":false,"error":"down"}`),
		"no operation":              answer("/api/new", 200, "application/json", `{}`),
		"status 202":                answer("/healthz", 202, "application/json", `{}`),
		`"text/plain"`:              answer("/healthz", 200, "text/plain", `""`),
		"parameter deep":            answer("/healthz?deep=1", 200, "application/json", `{}`),
		"/payload/mood":             frame(ready + `,"mood":"keen"}}`),
		"/zone":                     frame(`{"type":"pong","timestamp":1,"zone":"UTC"}`),
		"missing property 'roomId'": {Request: request{Method: send, Body: []byte(`{"type":"ready"}`)}},
		"missing property 'name'":   {request{Method: "POST", Path: "/api/players", Body: []byte(`{}`)}, outcome{Status: 201}},
		"/reason":                   {queue, heard("REMOVED", `{"reason":"BORED"}`)},
		"x-events/SHRUG":            {queue, heard("SHRUG", `{}`)},
	} {
		clear(c.links)
		assert.ErrorContains(t, c.check(e), cause)
	}
}
