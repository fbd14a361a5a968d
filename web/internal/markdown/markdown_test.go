package markdown_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/web/internal/markdown"
)

func render(t *testing.T, source string) string {
	t.Helper()
	out, err := markdown.Render(source)
	require.NoError(t, err)
	return strings.ReplaceAll(string(out), "\n", "")
}

func TestOnlyTextAndLinksToTheWebComeThrough(t *testing.T) {
	const link = `<a href="https://example.com/?a=1&amp;b=%22" rel="nofollow ugc noreferrer">`
	for source, want := range map[string]string{
		"# Title\n\n# Rules\n\n### *Small*":     "<h2>Rules</h2><h3><em>Small</em></h3>",
		"\uFEFF# Title\r\n\r\nText\r\n":         "<p>Text</p>",
		"<script>\nalert(1)\n</script>":         "<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>",
		"Send <move> or <b onclick=x>":          "<p>Send &lt;move&gt; or &lt;b onclick=x&gt;</p>",
		"[a](javascript:alert(1))":              "<p>a</p>",
		"[a](JaVa&#83;cript://host/%0aalert)":   "<p>a</p>",
		"[a](data:text/html,x) [b](/api/rooms)": "<p>a b</p>",
		"[a](//example.com)":                    "<p>a</p>",
		"<javascript:alert(1)>":                 "<p>javascript:alert(1)</p>",
		"![a *map*](https://example.com/a.png)": "<p>a <em>map</em></p>",
		`[a](https://example.com/?a=1&b=" "t")`: "<p>" + link + "a</a></p>",
		"```\"><i>\n<table>\n```":               `<pre tabindex="0"><code class="language-&quot;&gt;&lt;i&gt;">&lt;table&gt;</code></pre>`,
		"| a |\n|--:|":                          `<table tabindex="0"><thead><tr><th align="right">a</th></tr></thead></table>`,
	} {
		assert.Equal(t, want, render(t, source), source)
	}
}

func TestAShortTextCannotGrowIntoAHugePage(t *testing.T) {
	const count = 2000
	table := strings.Repeat("|a", count) + "\n" + strings.Repeat("|-", count) + strings.Repeat("\nb", count)
	references := strings.Repeat("[a] ", count) + "\n\n[a]: https://example.com/" + strings.Repeat("a", count)
	for _, source := range []string{table, references} {
		assert.Less(t, len(render(t, source)), 2*len(source))
	}
}
