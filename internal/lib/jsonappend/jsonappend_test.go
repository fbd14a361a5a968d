package jsonappend

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestStringEncodesEveryByteAsEncodingJSONDoes(t *testing.T) {
	texts := []string{"", "太郎\u2028"}
	for c := range 256 {
		texts = append(texts, string([]byte{'a', byte(c), 'z'}))
	}
	for _, text := range texts {
		want, err := json.Marshal(text)
		require.NoError(t, err)
		assert.Equal(t, "x"+string(want), string(String([]byte("x"), text)))
	}
}
