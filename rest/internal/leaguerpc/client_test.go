package leaguerpc

import (
	"context"
	"encoding/json"
	"net/http"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/outbound"
)

// cannedReply answers every call alike.
type cannedReply struct {
	status int
	body   []byte
}

func (r cannedReply) Post(context.Context, outbound.Target, http.Header, []byte) (int, []byte, error) {
	return r.status, r.body, nil
}

// FuzzPlayerReplies wants from any reply either a move that is JSON, or a coded
// fault that is fit to store and to show.
func FuzzPlayerReplies(f *testing.F) {
	const token = "tok_secret"
	for _, body := range []string{
		`{"jsonrpc":"2.0","id":1,"result":{"parity_choice":"even"}}`,
		`{"params":{"choice":{"a":[1]}}}`,
		`{"result":{"content":[{"type":"text","text":"{\"choice\":\"odd\"}"}]}}`,
		`{"error":{"code":-32601,"message":"no such method","data":"` + token + `"}}`,
		"<html>\x00\xff" + token,
	} {
		f.Add(uint16(http.StatusOK), []byte(body))
	}
	f.Fuzz(func(t *testing.T, status uint16, body []byte) {
		c := newClient(cannedReply{int(status), body})
		answer, failed := c.call(t.Context(), league.Contact{Token: token}, message{kind: chooseParity}, func(reply) bool { return true })
		if failed == nil {
			require.EqualValues(t, 2, status/100)
			if move := answer.field("parity_choice", "choice"); move.Exists() {
				require.True(t, json.Valid([]byte(move.Raw)) && utf8.ValidString(move.Raw), "%q", move.Raw)
				return
			}
			failed = answer.lacks("parity_choice")
		}
		fault := failed.fault(token)
		require.Contains(t, codeNames, code(fault.Code))
		require.NotContains(t, fault.Cause+fault.Detail, token)
		require.True(t, utf8.ValidString(fault.Detail))
		require.NotContains(t, fault.Detail, "\x00")
		require.LessOrEqual(t, utf8.RuneCountInString(fault.Detail), maxDetailRunes+1)
	})
}
