package gateway

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/wsproto"
)

const usualPlay = `{"type": "play_action", "roomId": "r", "action": {"a": [1]}, "actionId": "é", "turn": 5}`

func TestTheUsualMoveTakesTheQuickPath(t *testing.T) {
	_, ok := decodePlain([]byte(usualPlay), 32)
	assert.True(t, ok)
}

func FuzzDecodePlain(f *testing.F) {
	for _, frame := range []string{
		usualPlay, `["play_action"]`, `"type"`, `{"type":"play_action","turn":1.0}`, `{"type":"play_action","roomId":"\ud800"}`,
		`{"type":"play_action","action":null,"type":"ping"}`, `{"type":"play_action","action":[[[[1]]]]}`, `{"type":"play_action"} x`,
		`{"type":"play_action","note":"é","eval":-1.5e2}`, `{"type":"play_action","note":"a\n","eval":1e999}`, `{"type":"play_action","eval":"1"}`,
		`{"type":"play_action","action":null,"turn":-0}`, `{"type":"queue","gameId":"chess"}`, `{"type":"queue","gameId":null}`,
	} {
		f.Add([]byte(frame))
	}
	f.Fuzz(func(t *testing.T, frame []byte) {
		if quick, ok := decodePlain(frame, 4); ok {
			var want wsproto.Request
			require.NoError(t, decode.Object(frame, &want, 4))
			assert.Equal(t, want, quick)
		}
	})
}
