package card_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/web/internal/card"
)

// BenchmarkPNG compares an ordinary card with one that names sixteen winners, whose line must be cut.
func BenchmarkPNG(b *testing.B) {
	for name, detail := range map[string]string{"short": "ada won", "long": strings.Repeat(strings.Repeat("i", 100)+" and ", 16)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := card.Card{Topic: "Chess", Heading: []string{"ada", "v bob"}, Detail: detail}.PNG()
				require.NoError(b, err)
			}
		})
	}
}
