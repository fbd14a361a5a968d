package abi

import (
	"fmt"

	"github.com/parlor/parlor/engine"
)

// The optional values of [Request].Op, which put a game into words. Each comes with a
// Scene, and is sent only to a guest that lists it in [Info].Ops.
const (
	OpDescribe = "describe"
	OpWrite    = "write"   // with Actions
	OpRead     = "read"    // with Text
	OpNarrate  = "narrate" // with Reports
)

func optionalOps(info engine.Info) (ops []string) {
	if info.TextView != nil {
		ops = append(ops, OpDescribe)
	}
	if info.Notation.Write != nil {
		ops = append(ops, OpWrite)
	}
	if info.Notation.Read != nil {
		ops = append(ops, OpRead)
	}
	if info.Narrator != nil {
		ops = append(ops, OpNarrate)
	}
	return ops
}

func answerInWords(info engine.Info, request Request) (reply Reply, err error) {
	switch {
	case request.Scene == nil:
		err = fmt.Errorf("op %q needs a scene", request.Op)
	case request.Op == OpDescribe && info.TextView != nil:
		reply.Text, err = info.TextView(*request.Scene)
	case request.Op == OpWrite && info.Notation.Write != nil:
		reply.Lines, err = info.Notation.Write(*request.Scene, request.Actions)
	case request.Op == OpRead && info.Notation.Read != nil:
		reply.Action, err = info.Notation.Read(*request.Scene, request.Text)
	case request.Op == OpNarrate && info.Narrator != nil:
		reply.Lines, err = info.Narrator(*request.Scene, request.Reports)
	default:
		err = fmt.Errorf("the game does not offer op %q", request.Op)
	}
	return reply, err
}
