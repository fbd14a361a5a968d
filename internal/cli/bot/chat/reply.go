package chat

import (
	"cmp"
	"encoding/json"
	"math"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"
)

// bytesPerToken estimates the tokens of a server that does not count them.
const bytesPerToken = 4

// Reply is what a model said.
type Reply struct {
	// Text is its answer, and Reasoning what it thought first, if the server shows that.
	Text, Reasoning string
	// Truncated reports that it ran into the limit on tokens.
	Truncated                      bool
	PromptTokens, CompletionTokens int
}

var (
	thinkingBegins = regexp.MustCompile(`(?i)<think(?:ing)?>`)
	thinkingEnds   = regexp.MustCompile(`(?is)^(.*)</think(?:ing)?>(.*)$`)
)

// decodeReply reports false for anything but a completion.
func decodeReply(data []byte, requestBytes int) (Reply, bool) {
	// Unlike gjson's check, this one limits the nesting, and so the stack.
	if !json.Valid(data) {
		return Reply{}, false
	}
	body := gjson.ParseBytes(data)
	message := body.Get("choices.0.message")
	if !message.IsObject() {
		return Reply{}, false
	}
	// Content is a string, or a list of parts of which some may be reasoning.
	content := message.Get("content")
	text := cmp.Or(content.Str, joined(content.Get(`#(type=="text")#.text`)), message.Get("refusal").Str)
	reasoning := cmp.Or(
		message.Get("reasoning_content").Str, message.Get("reasoning").Str, joined(message.Get("reasoning_details.#.text")),
		joined(content.Get(`#(type=="thinking")#.thinking`)),
	)
	reply := Reply{
		Truncated:        body.Get("choices.0.finish_reason").Str == "length",
		PromptTokens:     cmp.Or(tokens(body.Get("usage.prompt_tokens")), requestBytes/bytesPerToken),
		CompletionTokens: tokens(body.Get("usage.completion_tokens")),
	}
	if !body.Get("usage.completion_tokens").Exists() {
		reply.CompletionTokens = len(text+reasoning) / bytesPerToken
	}
	// Some servers count reasoning only in the total.
	reply.CompletionTokens = max(reply.CompletionTokens, tokens(body.Get("usage.total_tokens"))-reply.PromptTokens)

	// Others leave the reasoning in the text. Its opening tag may have been in the prompt.
	if parts := thinkingEnds.FindStringSubmatch(text); parts != nil {
		reasoning, text = reasoning+thinkingBegins.ReplaceAllString(parts[1], ""), parts[2]
	} else if thinkingBegins.MatchString(text) {
		reasoning, text, reply.Truncated = reasoning+thinkingBegins.ReplaceAllString(text, ""), "", true
	}
	reply.Text, reply.Reasoning = strings.TrimSpace(text), strings.TrimSpace(reasoning)
	return reply, true
}

// tokens bounds a count, so that a sum of counts cannot overflow and undo the budget.
func tokens(count gjson.Result) int { return int(min(max(count.Int(), 0), math.MaxInt32)) }

// joined concatenates strings, which may be in lists or in the "text" fields of objects.
func joined(value gjson.Result) string {
	switch {
	case value.IsObject():
		return value.Get("text").Str
	case !value.IsArray():
		return value.Str
	}
	var text strings.Builder
	for _, part := range value.Array() {
		text.WriteString(joined(part))
	}
	return text.String()
}

// errorMessage returns the message of an error's body, or else the whole body.
func errorMessage(data []byte) string {
	body := gjson.ParseBytes(data)
	message := cmp.Or(body.Get("error.message").Str, body.Get("error").Str, body.Get("message").Str, string(data))
	if param := body.Get("error.param").Str; !strings.Contains(message, param) {
		message += " (" + param + ")"
	}
	return strings.TrimSpace(message)
}
