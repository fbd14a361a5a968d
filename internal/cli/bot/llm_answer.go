package bot

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/bot/chat"
	"github.com/parlor/parlor/internal/game/text"
)

// The kinds of bad answer.
const (
	truncatedAnswer  = "truncated"
	emptyAnswer      = "empty"
	unreadableAnswer = "unreadable"
	illegalAnswer    = "illegal"
)

// badAnswer is a reply that names no legal move.
type badAnswer struct{ kind, why string }

// Error is for the note of the move that is played instead.
func (b *badAnswer) Error() string {
	return fmt.Sprintf("the model's answer was %s: %.200s", b.kind, b.why)
}

// complaint tells the model what went wrong.
func (b *badAnswer) complaint() string {
	advice := "Answer again"
	switch b.kind {
	case truncatedAnswer:
		advice = "Answer again, much more briefly"
	case illegalAnswer:
		advice = "Choose another move"
	}
	return fmt.Sprintf("Your answer was %s: %s. %s, and end with the line\nMOVE: <your move>", b.kind, b.why, advice)
}

// readAnswer finds the move in a reply. Parse reads notation, as [text.Read] does. The
// move may still be illegal, since only the room can tell for certain.
func readAnswer(reply chat.Reply, legal []text.Move, parse func(string) (json.RawMessage, error)) (json.RawMessage, *badAnswer) {
	if reply.Truncated {
		// A move in half an answer may be one that the model was about to reject.
		return nil, &badAnswer{truncatedAnswer, "it was cut off at the limit on tokens"}
	}
	candidates := candidatesIn(reply.Text, legal)
	if reply.Text == "" {
		candidates = markedMoves(reply.Reasoning) // some servers take the whole reply for reasoning
	}
	if reply.Text == "" && len(candidates) == 0 {
		return nil, &badAnswer{emptyAnswer, "it had no text"}
	}
	why := ""
	for _, candidate := range candidates {
		action, err := parse(unwrapObject(candidate, legal))
		if err == nil {
			return action, nil
		}
		rejection, ok := errors.AsType[*engine.Rejection](err)
		switch {
		case ok && rejection.Code != engine.CodeInvalid:
			return nil, &badAnswer{illegalAnswer, rejection.Message}
		case ok && why == "":
			why = rejection.Message
		}
	}
	return nil, &badAnswer{unreadableAnswer, strings.TrimSuffix("no move could be read in it; "+why, "; ")}
}

var (
	// moveMarks match the ways in which a model marks its move. Each captures the move.
	moveMarks = []*regexp.Regexp{
		regexp.MustCompile(`(?im)^[\s*#>_-]*(?:my |final |best )*(?:move|action|answer)[*_]*\s*[:：][*_]*\s*(?:` + "```" + `\w*\s+)?(.+)`),
		regexp.MustCompile(`(?is)<(?:move|action|answer)>(.+?)</(?:move|action|answer)>`),
		regexp.MustCompile(`\\boxed\{(?:\\text\{)?([^{}]+)\}`),
		regexp.MustCompile(`\bMOVE[*_]*\s*[:：][*_]*\s*(.+)`),
	}
	// afterthought matches where a remark may begin that follows a move on its line. A comma or a
	// dash needs a word after it, since it may also stand between the cards of one move.
	afterthought = regexp.MustCompile(`\s+(?:[(#—]|(?:because|since|to|as)\b)|[.;!]\s|(?:,\s|\s[–-])\s*(?:\pL\p{Ll}{2}|(?:I|[Ii]t|a|so|to|as)\b)`)
	announcement = regexp.MustCompile(`(?i)\b(?:I(?: will|'ll|’ll)? (?:play|choose|pick|go with)|move is|move:)\s+(.+)`)
	emphasis     = regexp.MustCompile("\\*\\*([^*\\n]+)\\*\\*|`([^`\\n]+)`")
)

// markedMoves returns the readings of the last move that is marked as the answer.
func markedMoves(answer string) []string {
	move, latest := "", -1
	for _, mark := range moveMarks {
		for _, match := range mark.FindAllStringSubmatchIndex(answer, -1) {
			marked := strings.TrimSpace(answer[match[2]:match[3]])
			if marked != "" && match[2] > latest {
				move, latest = marked, match[2]
			}
		}
	}
	return readingsOf(move)
}

// readingsOf returns a move as it stands, and then without what may be a remark. The longest
// comes first, because the start of a move can be another move: "e2" of "e2 to e4".
func readingsOf(move string) (readings []string) {
	if move == "" {
		return nil
	}
	const maxRemarks = 4 // each reading may be a request to the server
	cuts := append(afterthought.FindAllStringIndex(move, maxRemarks), []int{len(move)})
	for _, cut := range slices.Backward(cuts) {
		reading := move[:cut[0]]
		// Emphasis may have opened before the mark, as in "**MOVE: e4**".
		readings = append(readings, reading, strings.TrimRight(reading, "*_`."))
	}
	return slices.Compact(readings)
}

func lastCapture(pattern *regexp.Regexp, text string) string {
	matches := pattern.FindAllStringSubmatch(text, -1)
	if len(matches) == 0 {
		return ""
	}
	return strings.TrimSpace(strings.Join(matches[len(matches)-1][1:], ""))
}

// candidatesIn returns the parts of an answer that may be its move, the likeliest first.
// If one is marked, no other is guessed at.
func candidatesIn(answer string, legal []text.Move) []string {
	if marked := markedMoves(answer); marked != nil {
		if strings.HasPrefix(marked[0], "{") {
			return append(marked, lastObject(answer)) // it may go on over more lines
		}
		return marked
	}
	lines := strings.Split(answer, "\n")
	last := lines[len(lines)-1]
	candidates := []string{answer, lastObject(answer), last}
	candidates = append(candidates, readingsOf(lastCapture(announcement, answer))...)
	candidates = append(candidates, lastCapture(emphasis, answer), lines[0], onlyMention(last, legal))
	return slices.Compact(slices.DeleteFunc(candidates, func(candidate string) bool { return candidate == "" }))
}

// lastObject returns the last JSON object in a text that is not inside another, or "".
func lastObject(answer string) (object string) {
	const searchedBytes = 16 << 10 // a text full of braces takes quadratic time
	for rest := answer[max(0, len(answer)-searchedBytes):]; strings.Contains(rest, "{"); {
		rest = rest[strings.Index(rest, "{"):]
		var found json.RawMessage
		if err := json.NewDecoder(strings.NewReader(rest)).Decode(&found); err == nil {
			object = string(found)
		}
		rest = rest[max(1, len(found)):]
	}
	return object
}

// onlyMention returns the one legal move that a line names, or "" if it names none or more.
func onlyMention(line string, legal []text.Move) (mentioned string) {
	words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t.,;:!?()*`\"'“”", r) })
	spaced := " " + strings.Join(words, " ") + " "
	for _, move := range legal {
		if !strings.Contains(spaced, " "+move.Text+" ") {
			continue
		}
		if mentioned != "" {
			return ""
		}
		mentioned = move.Text
	}
	return mentioned
}

// unwrapObject takes the move out of an object like {"reasoning": "…", "move": "e4"}.
// It returns anything else as it is.
func unwrapObject(candidate string, legal []text.Move) string {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal([]byte(candidate), &fields); err != nil || fields == nil || isListed([]byte(candidate), legal) {
		return candidate
	}
	for _, remark := range []string{"reasoning", "reason", "explanation", "thought", "thoughts", "analysis", "note"} {
		delete(fields, remark)
	}
	bare, _ := json.Marshal(fields) // they have just been decoded
	inner := slices.Concat(fields["move"], fields["action"])
	if len(fields) != 1 || inner == nil || isListed(bare, legal) {
		return string(bare)
	}
	var notation string
	if err := json.Unmarshal(inner, &notation); err == nil {
		return notation
	}
	return string(inner)
}

// isListed reports whether an action is one of the legal moves, however it is laid out.
func isListed(action json.RawMessage, legal []text.Move) bool {
	decode := func(data json.RawMessage) (value any) {
		_ = json.Unmarshal(data, &value) // what is not JSON equals no action
		return value
	}
	wanted := decode(action)
	return slices.ContainsFunc(legal, func(move text.Move) bool { return reflect.DeepEqual(decode(move.Action), wanted) })
}
