package chat

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReplyThatIsNestedWithoutEndIsNoCompletion(t *testing.T) {
	const depth = 20_000
	content := strings.Repeat("[", depth) + strings.Repeat("]", depth)
	_, ok := decodeReply([]byte(`{"choices":[{"message":{"content":"b2"}}],"extra":`+content+`}`), 0)
	assert.False(t, ok)
}

// FuzzChatReply checks that a reply is JSON, that its counts can be added up, and that a
// plain text arrives as it was sent.
func FuzzChatReply(f *testing.F) {
	for _, seed := range []string{
		`{"choices":[{"message":{"content":"<think>hmm</think>b2"},"finish_reason":"length"}],"usage":{"prompt_tokens":9,"total_tokens":12}}`,
		`{"choices":[{"message":{"content":[{"type":"thinking","thinking":[{"text":"hmm"}]},{"type":"text","text":"b2"}]}}]}`,
		`{"choices":[{"message":{}}],"usage":{"prompt_tokens":9223372036854775807,"completion_tokens":9223372036854775807}}`,
		`{"choices":[{"message":{}}],"usage":{"prompt_tokens":5,"total_tokens":-9223372036854775808}}`,
		`{"error":{"message":"no","param":"max_tokens"}}`, "<html>",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, body string) {
		reply, ok := decodeReply([]byte(body), 400)
		if ok {
			require.True(t, json.Valid([]byte(body)))
			require.NotRegexp(t, `(?i)</think>`, reply.Text)
			for _, count := range []int{reply.PromptTokens, reply.CompletionTokens} {
				require.True(t, 0 <= count && count <= math.MaxInt32, count)
			}
		} else {
			message := errorMessage([]byte(body))
			require.Equal(t, strings.TrimSpace(message), message)
		}

		plain := strings.ToValidUTF8(strings.ReplaceAll(body, "<", ""), "")
		quoted, err := json.Marshal(plain)
		require.NoError(t, err)
		reply, ok = decodeReply([]byte(`{"choices":[{"message":{"content":`+string(quoted)+`}}]}`), 400)
		require.True(t, ok)
		require.Equal(t, strings.TrimSpace(plain), reply.Text)
	})
}
