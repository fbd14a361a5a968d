package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestProgressFitsTheTerminalAndStaysBelowWhatBotsPrint(t *testing.T) {
	var screen strings.Builder
	p := &progress{out: &screen, size: func() (int, int) { return 6, 3 }}
	p.show("1 of 100\n小明小明\nno room\n")
	fmt.Fprintln(p, "a warning")
	p.show("")
	const foot, erase = "1 of \n小明\n", "\r\x1b[2A\x1b[J"
	assert.Equal(t, foot+erase+"a warning\n"+foot+erase, screen.String())
}
