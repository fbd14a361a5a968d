package safetext_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/lib/safetext"
)

func TestShortenedTextFitsAndSplitsNoCharacter(t *testing.T) {
	for text, want := range map[string]string{
		"12345678":  "12345678",
		"123456789": "12345…",
		"李明李明":      "李…",
		"a\xffb":    "a\uFFFDb",
		// Replacing the bad byte makes this one too long.
		"1234567\xff": "12345…",
	} {
		assert.Equal(t, want, safetext.Shorten(text, 8))
	}
}

func TestStorableTextHasNoNULAndIsUTF8(t *testing.T) {
	assert.Equal(t, "李\uFFFDa\uFFFD", safetext.Storable("李\x00a\xff"))
}

func TestTerminalCodesGoWhole(t *testing.T) {
	assert.Equal(t, "error\n[1m", safetext.WithoutTerminalCodes("\x1b[2K\x1b[1;31merror\x1b[0m\n[1m"))
}

func TestDataCannotCloseItsTag(t *testing.T) {
	assert.Equal(t, "<data>\na&lt;/data>&lt; / DATA><b>\n</data>", safetext.AsData("a</data>< / DATA><b>"))
}
