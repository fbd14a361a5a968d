package engine

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type square struct {
	X int `json:"x"`
	Y int `json:"y"`
}

type suit string

func (s *suit) UnmarshalText(text []byte) error {
	*s = suit(text)
	if *s != "S" {
		return Reject("NO_SUCH_SUIT", "spades only")
	}
	return nil
}

type order struct {
	square
	Target   *square    `json:"target"`
	Via      *square    `json:"via,omitempty"`
	Path     []square   `json:"path,omitempty"`
	Loud     bool       `json:"loud,omitzero"`
	Speed    float64    `json:"speed,omitempty"`
	Suit     suit       `json:"suit,omitempty"`
	Address  netip.Addr `json:"address,omitzero"`
	Then     *order     `json:"then,omitempty"`
	Internal int        `json:"-"`
}

func decodeOrder(data string) (order, []byte, error) {
	return newActionDecoder[order]().decode([]byte(data))
}

const least = `"x":0,"y":0,"target":{"x":1,"y":2}`

func TestDecodingGivesCanonicalJSON(t *testing.T) {
	for _, data := range []string{
		`{` + least + `}`,
		"\n" + `{"target": {"y": 2, "x": 1}, "y": 0, "x": 0, "unknown": [1], "via": null, "Internal": 3}`,
	} {
		action, canonical, err := decodeOrder(data)
		require.NoError(t, err)
		assert.Equal(t, order{Target: &square{1, 2}}, action)
		assert.Equal(t, `{`+least+`}`, string(canonical))
	}
}

func TestCanonicalJSONDoesNotShareTheCallersMemory(t *testing.T) {
	data := []byte(`{"x":1,"y":2}`)
	action, canonical, err := newActionDecoder[square]().decode(data)
	require.NoError(t, err)
	clear(data)
	assert.Equal(t, square{1, 2}, action)
	assert.Equal(t, `{"x":1,"y":2}`, string(canonical))
}

func TestDecodingNamesTheFault(t *testing.T) {
	for data, want := range map[string]string{
		``:                                 "an action is a JSON object",
		`null`:                             "an action is a JSON object",
		`[{}]`:                             "an action is a JSON object",
		`{"x":`:                            "unexpected end of JSON input",
		`{}`:                               "the action lacks x",
		`{"x":0,"y":null}`:                 "the action lacks y",
		`{"x":0,"y":0}`:                    "the action lacks target",
		`{"x":0,"y":0,"target":null}`:      "the action lacks target",
		`{` + least + `,"TARGET":null}`:    "the action lacks target",
		`{"x":0,"y":0,"target":{"x":1}}`:   "the action lacks target.y",
		`{` + least + `,"via":{"y":1}}`:    "the action lacks via.x",
		`{` + least + `,"path":[{"x":1}]}`: "the action lacks path[0].y",
		`{` + least + `,"path":[{"x":1,"y":1},null]}`: "the action lacks path[1].x",
		`{"x":0.5}`:                              "x must be a whole number, not number 0.5",
		`{"target":{"x":"1"}}`:                   "target.x must be a whole number, not string",
		`{"target":4}`:                           "target must be an object, not number",
		`{"path":{}}`:                            "path must be a list, not object",
		`{"loud":1}`:                             "loud must be true or false, not number",
		`{"speed":[]}`:                           "speed must be a number, not array",
		`{"address":1}`:                          "address must be a string, not number",
		`{"x":` + strings.Repeat("9", 999) + `}`: "x must be a whole number, not number " + strings.Repeat("9", 33),
	} {
		_, _, err := decodeOrder(data)
		assert.Equal(t, &Rejection{CodeInvalid, want}, err, "%.80s", data)
	}
}

func TestAFieldMayRejectWithItsOwnCode(t *testing.T) {
	_, _, err := decodeOrder(`{` + least + `,"suit":"H"}`)
	assert.Equal(t, &Rejection{"NO_SUCH_SUIT", "spades only"}, err)
}
