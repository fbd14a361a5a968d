package compattest

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

func TestRecordedExchangesStillHold(t *testing.T) {
	for f, recorded := range scripts {
		for name := range recorded {
			t.Run(string(f)+"/"+name, func(t *testing.T) {
				run(t, func(s *session) { replay(s, f.exchanges(name), "games", "options", "houseBots", "badges", "tools") })
			})
		}
	}
}

// generated matches the ids and secrets that a server makes up.
var generated = regexp.MustCompile(`"(ak_live_[\w-]+|tok_\w+|eyJ[\w.-]+|[A-Z2-7]{26}|(?:[a-z]+-)?[0-9a-f]{12,64})"`)

// placeholder matches what a recording has in place of a generated id or secret,
// such as {{1}}. Times need none, since every bubble's clock starts at the same
// moment.
var placeholder = regexp.MustCompile(`^{{\d+}}$`)

// listedVersion matches the path of a version in the list of games. It names the rules
// for new matches, so it changes when they are corrected. A record's version may not.
var listedVersion = regexp.MustCompile(`/data/games(/\d+)?/version$`)

// words is what a recording has in place of a text that is written for people or models.
// Any text will do there, since a later version may reword it.
const words = "{{words}}"

// worded lists the fields that hold such a text, or a list of them.
var worded = []string{"message", "description", "summary", "rules", "cause", "error", "next", "notice", "view", "events", "text"}

// maskWording returns a decoded JSON value with words in place of each such text. What
// a player reported stays, since the server only keeps it.
func maskWording(name string, value any) any {
	switch value := value.(type) {
	case object:
		for field, inner := range value {
			value[field] = maskWording(field, inner)
		}
	case []any:
		for i, entry := range value {
			value[i] = maskWording(name, entry)
		}
	case string:
		if value != "" && value != crash["cause"] && slices.Contains(worded, name) {
			return words
		}
	}
	return value
}

// wakesLeague matches the requests after which a league opens or ends rooms in the
// background. Their answers may or may not show that yet, so they are not recorded.
var wakesLeague = regexp.MustCompile(`^/api/leagues/.+/(start|replay|withdraw|remove)$`)

// recording encodes exchanges as JSON, one on each line.
func recording(t *testing.T, exchanges []exchange) (lines []byte) {
	for _, e := range exchanges {
		if wakesLeague.MatchString(e.Request.Path) {
			e.Outcome.Body = nil
		}
		masked := maskWording("", decode[any](t, encode(t, e.Outcome)))
		lines = append(lines, encode(t, object{"request": e.Request, "outcome": masked})...)
		lines = append(lines, '\n')
	}
	return lines
}

// portableRecording is like recording, but replaces each id or secret that the
// server generated with a placeholder.
func portableRecording(t *testing.T, exchanges []exchange) []byte {
	var sent string
	var replacements []string
	for _, e := range exchanges {
		sent += string(e.Request.Body)
		for _, match := range generated.FindAllStringSubmatch(string(encode(t, e.Outcome)), -1) {
			if value := match[1]; !strings.Contains(sent, value) && !slices.Contains(replacements, value) {
				replacements = append(replacements, value, fmt.Sprintf("{{%d}}", len(replacements)/2+1))
			}
		}
	}
	return []byte(strings.NewReplacer(replacements...).Replace(string(recording(t, exchanges))))
}

// replay sends a recording's requests, and compares the answers with the recorded
// ones. Arrays whose names are in growing may have gained entries.
func replay(s *session, path string, growing ...string) {
	text := load(s.t, path)
	require.NotEmpty(s.t, text)
	c := comparison{growing: growing}
	for i, line := range slices.Collect(bytes.Lines(text)) {
		recorded := decode[struct{ Request, Outcome any }](s.t, line)
		r := decode[request](s.t, []byte(c.fill(string(encode(s.t, recorded.Request)))))
		got := decode[any](s.t, encode(s.t, s.do(r)))
		c.learn(recorded.Outcome, got)
		require.Empty(s.t, c.differences("", recorded.Outcome, got), "%s:%d: %s %s", path, i+1, r.Method, r.Path)
	}
}

type comparison struct {
	growing []string
	// bindings alternates placeholders and their values, as strings.NewReplacer takes
	// them.
	bindings []string
}

func (c *comparison) fill(text string) string {
	if !strings.Contains(text, "{{") {
		return text
	}
	return strings.NewReplacer(c.bindings...).Replace(text)
}

// learn binds each placeholder in want that has no value yet to the string at the
// same place in got.
func (c *comparison) learn(want, got any) {
	switch want := want.(type) {
	case object:
		fields, _ := got.(object)
		for name := range want {
			c.learn(want[name], fields[name])
		}
	case []any:
		entries, _ := got.([]any)
		for i := range min(len(want), len(entries)) {
			c.learn(want[i], entries[i])
		}
	case string:
		value, _ := got.(string)
		if value != "" && placeholder.MatchString(want) && !slices.Contains(c.bindings, want) && !slices.Contains(c.bindings, value) {
			c.bindings = append(c.bindings, want, value)
		}
	}
}

// differences lists what got lacks or has changed, compared with want. Added fields
// and a reworded "message" do not count.
func (c *comparison) differences(path string, want, got any) (found []string) {
	name := path[strings.LastIndex(path, "/")+1:]
	switch want := want.(type) {
	case object:
		if fields, ok := got.(object); ok {
			for field := range want {
				if value, present := fields[field]; present {
					found = append(found, c.differences(path+"/"+field, want[field], value)...)
				} else {
					found = append(found, path+"/"+field+" is gone")
				}
			}
			return found
		}
	case []any:
		if entries, ok := got.([]any); ok && len(entries) >= len(want) {
			spare := len(entries) - len(want)
			if spare > 0 && !slices.Contains(c.growing, name) {
				return []string{fmt.Sprintf("%s has %d more entries", path, spare)}
			}
			for i, entry := range want {
				for spare > 0 && c.differences(path, entry, entries[i]) != nil {
					entries, spare = entries[1:], spare-1
				}
				found = append(found, c.differences(fmt.Sprint(path, "/", i), entry, entries[i])...)
			}
			return found
		}
	case string:
		text, ok := got.(string)
		switch {
		case ok && text == c.fill(want):
			return nil
		case ok && text != "" && (want == words || name == "message"):
			return nil
		case ok && listedVersion.MatchString(path):
			return nil
		case ok && strings.HasSuffix(path, "/content/0/text"): // a tool's result, as JSON in a string
			return c.differences(path+"/json", parse(want), parse(text))
		}
	default:
		if want == got {
			return nil
		}
	}
	return []string{fmt.Sprintf("%s was %v, and is %v", path, want, got)}
}

func TestTheComparisonAllowsOnlyAdditions(t *testing.T) {
	const recorded = `{"id":"{{1}}","url":"/s/{{1}}","n":1,"none":null,"seats":[0],"games":["a","b"],"next":"{{words}}"}`
	const same = `{"id":"x","url":"/s/x","n":1,"none":null,"seats":[0],"games":["a","b"],"next":"play"}`
	for _, test := range []struct {
		old, new string
		want     []string
	}{
		{`"n":1`, `"n":1,"more":2`, nil},
		{`"a",`, `"a","new",`, nil},
		{`"play"`, `"wait"`, nil},
		{`"play"`, `""`, []string{"/next was {{words}}, and is "}},
		{`"n":1`, `"n":"1"`, []string{"/n was 1, and is 1"}},
		{`"n":1`, `"n":2`, []string{"/n was 1, and is 2"}},
		{`"none":null,`, ``, []string{"/none is gone"}},
		{`/s/x`, `/s/y`, []string{"/url was /s/{{1}}, and is /s/y"}},
		{`[0]`, `[0,1]`, []string{"/seats has 1 more entries"}},
		{`"a",`, ``, []string{"/games was [a b], and is [b]"}},
	} {
		c := comparison{growing: []string{"games"}}
		want, got := parse(recorded), parse(strings.Replace(same, test.old, test.new, 1))
		c.learn(want, got)
		assert.Equal(t, test.want, c.differences("", want, got))
	}
}

func parse(text string) any { return gjson.Parse(text).Value() }
