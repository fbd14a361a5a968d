package wsproto

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAppendJSONEqualsMarshal(t *testing.T) {
	for _, event := range []Event{
		{},
		{Type: TypeActionApplied, Note: "<a> \"b\"\n\u2028太", Eval: new(-1e-9)},
		{Type: TypeActionRejected, Eval: new(0.0), NoteDropped: true},
		{Type: TypeGameEvent, Sequence: 7, At: TimeOf(time.Now()), Replay: true, Payload: []byte(`{"a":1}`), Private: []byte(`{"seat":0}`)},
	} {
		want, err := json.Marshal(event)
		require.NoError(t, err)
		assert.Equal(t, "x"+string(want), string(event.AppendJSON([]byte("x"))))
	}
}

func TestTimeIsInUTCWithThreeDecimals(t *testing.T) {
	tokyo := time.FixedZone("", 9*60*60)
	for want, at := range map[string]time.Time{
		`null`:                       {},
		`"2030-01-30T23:00:05.000Z"`: time.Date(2030, 1, 31, 8, 0, 5, 0, tokyo),
		`"2030-01-30T23:00:05.010Z"`: time.Date(2030, 1, 31, 8, 0, 5, 10_999_999, tokyo),
	} {
		text, err := json.Marshal(Time{at})
		require.NoError(t, err)
		assert.Equal(t, want, string(text))
	}
}

func TestWithReplacesADetailInACopy(t *testing.T) {
	first := Errorf(CodeMalformed, "no").With("field", "a")
	assert.Equal(t, map[string]any{"field": "b"}, first.With("field", "b").Details)
	assert.Equal(t, map[string]any{"field": "a"}, first.Details)
}
