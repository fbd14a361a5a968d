package rawjson_test

import (
	"bytes"
	"encoding/json"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/lib/rawjson"
)

func FuzzValuesComeApartAsADecoderTakesThem(f *testing.F) {
	for _, seed := range []string{
		`[]`, `{}`, ` [ ] `, `null`, `7`, `"[1]"`, `[1]`, `[[],{},"",null,-1.5e3]`, `[{"a":[1,2]},{"b":{"c":":"}}]`,
		`["\\","\"","\\\"","],[","\\\\"]`, "[ 1 ,\n\t{ \"a\" : 2 } ]", `{"":"","a":1,"a":2}`, `{"a\"":"}\\","b":{"a":3}}`,
		"{ \"李\" : [ 1 ] ,\r\n\"b\" : null }", `[`, `["]`, `[,]`, `{:}`, `{"a"}`, `[}{]`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		elements := rawjson.Elements(json.RawMessage(data))
		fields := make(map[string]json.RawMessage)
		for name := range rawjson.Fields(data) {
			fields[string(name)] = rawjson.Field(data, string(name))
		}
		if !json.Valid(data) || !utf8.Valid(data) {
			return // it is enough that nothing panicked
		}
		var wantElements []json.RawMessage
		_ = json.Unmarshal(data, &wantElements) // any other value has none
		assert.Equal(t, wantElements, elements)

		wantFields := make(map[string]json.RawMessage)
		_ = json.Unmarshal(data, &wantFields)
		for name, value := range fields {
			if !bytes.ContainsRune(data, '\\') {
				assert.Equal(t, wantFields[name], value, name)
			}
			var unescaped string
			require.NoError(t, json.Unmarshal([]byte(`"`+name+`"`), &unescaped))
			assert.Contains(t, wantFields, unescaped)
		}
		assert.GreaterOrEqual(t, len(fields), len(wantFields))
	})
}

func TestAFieldIsFoundBehindQuotesAndBackslashes(t *testing.T) {
	object := []byte(`{"seat":0,"seat":1,"a":"\\","b":"\",\"seat\":2","c":{"seat":3}}`)
	assert.Equal(t, "1", string(rawjson.Field(object, "seat")))
	assert.Equal(t, `"\\"`, string(rawjson.Field(object, "a")))
	assert.Nil(t, rawjson.Field(object, "Seat"))
}

func TestTextIsUnescapedAndOnlyAStringHasAny(t *testing.T) {
	for value, want := range map[string]string{`"李"`: "李", `"a\"\u003c"`: `a"<`, `""`: "", `null`: "", `12`: "", ``: ""} {
		assert.Equal(t, want, rawjson.Text([]byte(value)), value)
	}
}

func TestAppendingToAResultLeavesTheInputAlone(t *testing.T) {
	array := []byte(`[1,2]`)
	for _, element := range rawjson.Elements(array) {
		_ = append(element, '0')
	}
	assert.Equal(t, `[1,2]`, string(array))
}
