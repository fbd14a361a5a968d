package decode

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTextBecomesUTF8(t *testing.T) {
	for _, saved := range []string{"aé", "\xef\xbb\xbfaé", "\xff\xfea\x00\xe9\x00", "\xfe\xff\x00a\x00\xe9", "a\x00\xe9\x00", "\x00a\x00\xe9"} {
		text, err := Text([]byte(saved))
		assert.NoError(t, err)
		assert.Equal(t, "aé", string(text), "%q", saved)
	}
}

func TestTextInAnotherEncodingIsRefusedAndNotGuessedAt(t *testing.T) {
	for _, saved := range []string{"a\xe9", "\xef\xbb\xbfa\xe9", "\xff\xfe\x00\x00a\x00\x00\x00"} {
		_, err := Text([]byte(saved))
		assert.ErrorContains(t, err, "UTF-8", "%q", saved)
	}
}

func TestJSONThatLostItsQuotesToAShellIsToldSo(t *testing.T) {
	for text, hinted := range map[string]bool{`{name:ada}`: true, `'{name:ada}'`: true, `{"name":ada}`: false, `{`: false} {
		err := Object([]byte(text), new(struct{}), 2)
		require.ErrorContains(t, err, "not valid at byte")
		assert.Equal(t, hinted, strings.Contains(err.Error(), "if a shell removed them"), text)
	}
}

func TestOnlyRealNestingCountsAsDepth(t *testing.T) {
	for text, deep := range map[string]bool{
		`{"a":[1],"b":[2],"c":{}}`: false,
		`{"a":"[[[{{{"}`:           false,
		`{"a":"\"[[["}`:            false,
		`{"a":"\\","b":[[]]}`:      true,
		`{"a":{"b":{}}}`:           true,
	} {
		assert.Equal(t, deep, Object([]byte(text), new(struct{}), 2) != nil, text)
	}
}
