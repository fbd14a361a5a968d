package gateway

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/parlor/parlor/wsproto"
)

// The acks are made by reflection, so a field that is added to the type fails this test.
func TestHandEncodedAckIsWhatEncodingJSONGives(t *testing.T) {
	for seed := range 200 {
		ack := rapid.Make[wsproto.Ack]().Example(seed)
		want, err := json.Marshal(ack)
		require.NoError(t, err)
		require.Equal(t, string(want), string(appendAck(nil, &ack)))
	}
}
