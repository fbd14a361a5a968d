package httpx

import (
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestManualGivesEveryCodeWithItsStatus(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/protocol.md")
	require.NoError(t, err)
	source, err := os.ReadFile("../../../wsproto/error.go")
	require.NoError(t, err)
	codes := regexp.MustCompile(`= "([A-Z_]+)"`).FindAllSubmatch(source, -1)
	require.NotEmpty(t, codes)
	for _, match := range codes {
		code := string(match[1])
		row := regexp.MustCompile("(?m)^\\|[^|]*`" + code + "`[^|]*\\| " + strconv.Itoa(StatusOf(code)) + " \\|")
		assert.True(t, row.Match(manual), code)
	}
}
