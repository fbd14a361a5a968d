package abi

import (
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A test in e2e/plugins checks that the example plugin gives these replies.
func TestEachOpHasASampleInTheFormThatTheHostUses(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/engines.md")
	require.NoError(t, err)
	var ops []string
	for _, sample := range regexp.MustCompile("(?ms)^```json exchange\n(.*?)\n\n(.*?)^```$").FindAllStringSubmatch(string(page), -1) {
		var request Request
		require.NoError(t, json.Unmarshal([]byte(sample[1]), &request))
		sent, err := json.Marshal(request)
		require.NoError(t, err)
		assert.JSONEq(t, string(sent), sample[1])
		ops = append(ops, request.Op)

		decoder := json.NewDecoder(strings.NewReader(sample[2]))
		decoder.DisallowUnknownFields()
		assert.NoError(t, decoder.Decode(new(Reply)), sample[2])
	}
	assert.Subset(t, ops, []string{OpInfo, OpStart, OpApply, OpLoad, OpDisguise, OpChoose, OpDescribe, OpWrite, OpRead, OpNarrate})
}
