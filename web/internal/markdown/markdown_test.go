package markdown_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/web/internal/markdown"
)

func render(source string) string {
	return strings.ReplaceAll(string(markdown.Render(source)), "\n", "")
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
		assert.Equal(t, want, render(source), source)
	}
}

func TestAShortTextCannotGrowIntoAHugePage(t *testing.T) {
	const count = 2000
	table := strings.Repeat("|a", count) + "\n" + strings.Repeat("|-", count) + strings.Repeat("\nb", count)
	references := strings.Repeat("[a] ", count) + "\n\n[a]: https://example.com/" + strings.Repeat("a", count)
	repeated := strings.Repeat("[a] ", 5*count) + "\n\n[a]: https://example.com/?" + strings.Repeat("&", 400)
	for _, source := range []string{table, references, repeated} {
		assert.Less(t, len(render(source)), 2*len(source))
	}
}

// allowedTag matches every tag that a document may have, with every attribute that it may have.
var allowedTag = regexp.MustCompile(`</?(p|h[2-6]|em|strong|code|blockquote|ul|ol|li|hr|br|thead|tbody|tr|th|td)>|</(a|pre|table)>|` +
	`<(pre|table) tabindex="0">|<ol start="\d+">|<t[hd] align="(left|center|right)">|<code class="language-[^"<>]*">|` +
	`<a href="https?://[^"<>\s]+" rel="nofollow ugc noreferrer">`)

func FuzzOnlyAllowedTagsComeOut(f *testing.F) {
	for _, source := range []string{
		"# T\n\n## *a* **b** `c`\n\n> 3. d  \n> e\n\n---", "[a](https://b.c/?d=\"&e 't') ![f](g) <http://h> <i@j.k>",
		"[a]\n\n[a]: <javascript:b>", "<!-- a -->\n<b c=d>\n\ne <f\ng> &lt;&#60;", "```a\"b\n<\n```", "|a|b|\n|:-|-:|\n|`\\|`|<c>|",
	} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		text := allowedTag.ReplaceAllString(render(source), "")
		assert.False(t, strings.ContainsAny(text, "<>"), text)
	})
}
