package canonical

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type point struct {
	X int8 `json:"x"`
	Y int  `json:"y"`
}

type shout string

func (s *shout) UnmarshalText(text []byte) error {
	*s = shout(strings.ToUpper(string(text)))
	return nil
}

type action struct {
	Say    string      `json:"say,omitempty"`
	At     point       `json:"at,omitempty"`
	To     *point      `json:"to,omitempty"`
	Bid    *int        `json:"bid,omitempty"`
	AllIn  bool        `json:"all_in,omitempty"`
	Cards  []int       `json:"cards,omitempty"`
	Shout  shout       `json:"shout,omitempty"`
	Number json.Number `json:"number,omitempty"`
	Then   *action     `json:"then,omitempty"`
}

const at = `"at":{"x":1,"y":-20}`

var (
	accepted = []string{`{` + at + `}`, `{"say":"e2 e4!",` + at + `,"to":{"x":0,"y":0},"bid":0,"all_in":true}`}
	declined = []string{
		``, `{}`, `null`, `{` + at, `{` + at + `} `, `{` + at + `}}`, `{,` + at + `}`, `{` + at + `,}`, `{ ` + at + `}`,
		`{"at":{"y":1,"x":1}}`, `{"at":{"x":1}}`, `{"at":{"x":1"y":1}}`, `{"at":{"x":128,"y":1}}`, `{"at":{"x":01,"y":1}}`,
		`{"at":{"x":-0,"y":1}}`, `{"at":{"x":1.0,"y":1}}`, `{"at":{"x":,"y":1}}`, `{"AT":{"x":1,"y":1}}`,
		`{"say":"",` + at + `}`, `{"say":"<",` + at + `}`, `{"say":"\u0061",` + at + `}`, "{\"say\":\"\xff\"," + at + `}`,
		`{` + at + `,"to":null}`, `{` + at + `,"all_in":false}`, `{` + at + `,"cards":[1]}`, `{` + at + `,"shout":"a"}`,
		`{` + at + `,"number":"1"}`, `{` + at + `,"then":{` + at + `}}`, `{` + at + `,"other":1}`, `{` + at + `,` + at + `}`,
	}
)

func decodes[T any](data string) bool {
	_, ok := DecoderFor[T]()([]byte(data))
	return ok
}

func TestOnlyCanonicalJSONIsDecoded(t *testing.T) {
	for _, data := range accepted {
		assert.True(t, decodes[action](data), data)
	}
	for _, data := range declined {
		assert.False(t, decodes[action](data), data)
	}
}

func TestStructsWithUnusualFieldsAreDeclined(t *testing.T) {
	type quoted struct {
		X int `json:"x,string"`
	}
	type ignored struct {
		X int `json:"-"`
	}
	type embedding struct{ point }
	assert.False(t, decodes[quoted](`{"x":1}`))
	assert.False(t, decodes[ignored](`{"-":1}`))
	assert.False(t, decodes[embedding](`{"point":{"x":1,"y":1}}`))
}

func FuzzDecodingAgreesWithEncodingJSON(f *testing.F) {
	for _, data := range append(accepted, declined...) {
		f.Add([]byte(data))
	}
	decode := DecoderFor[action]()
	f.Fuzz(func(t *testing.T, data []byte) {
		got, ok := decode(data)
		if !ok {
			return
		}
		var want action
		require.NoError(t, json.Unmarshal(data, &want))
		assert.Equal(t, want, got)
		encoded, err := json.Marshal(got)
		require.NoError(t, err)
		assert.Equal(t, string(encoded), string(data))
	})
}
