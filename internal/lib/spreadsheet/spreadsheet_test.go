package spreadsheet

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTextStaysTextAndNumbersStayNumbers(t *testing.T) {
	file := CSV([][]any{
		{"Ada", "=1+1", "-1", "007", "TRUE", "mar-1", "a,\"b\"", ""},
		{-1, -0.25, new(1.5), (*float64)(nil), nil, math.Inf(1)},
	})
	assert.Equal(t, "Ada,'=1+1,'-1,'007,'TRUE,'mar-1,\"a,\"\"b\"\"\",\n-1,-0.25,1.5,,,\n", string(file))
}

func TestAFileBeyondASCIIIsMarkedAsUTF8(t *testing.T) {
	assert.Equal(t, "\uFEFF小明\n", string(CSV([][]any{{"小明"}})))
}
