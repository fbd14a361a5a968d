// Package markdown turns a stranger's Markdown into HTML that is safe to put into a page.
package markdown

import (
	"fmt"
	"html"
	"html/template"
	"net/url"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// These limits keep a short text from growing into a huge page. A reference repeats its
// address at every use, and a table's short rows are padded to the width of its head.
const (
	maxAddressBytes = 500
	maxTableCells   = 100_000
	maxHTMLBytes    = 512 << 10
)

// Render returns the HTML of a document that goes under a page's own title, so a title at its
// start is dropped and no heading is above level 2. Raw HTML is shown as text, an image as its
// description, and a link that is not to the web as its words. A document whose HTML would be
// over 512 KiB is shown as plain text.
func Render(source string) template.HTML {
	options := []goldmark.Option{goldmark.WithRendererOptions(renderer.WithNodeRenderers(util.Prioritized(guard{}, 0)))}
	if mostCells(source) <= maxTableCells {
		// The default way to align a cell is an inline style, which the site's policy forbids.
		options = append(options, goldmark.WithExtensions(extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute))))
	}
	converter := goldmark.New(options...)
	content := []byte(strings.TrimPrefix(source, "\uFEFF"))
	document := converter.Parser().Parse(text.NewReader(content))
	if title, ok := document.FirstChild().(*ast.Heading); ok && title.Level == 1 {
		document.RemoveChild(document, title)
	}
	var out strings.Builder
	err := converter.Renderer().Render(&out, content, document)
	markup := out.String()
	if err != nil || len(markup) > maxHTMLBytes {
		markup = "<pre>" + html.EscapeString(string(content)) + "</pre>\n"
	}
	// Tables and code may scroll sideways, so the keyboard must be able to reach them. Text
	// has been escaped by now, so only the renderer's own tags can match.
	focusable := strings.NewReplacer("<table>", `<table tabindex="0">`, "<pre>", `<pre tabindex="0">`)
	return template.HTML(focusable.Replace(markup))
}

// mostCells is an upper bound on the cells of all tables in a document.
func mostCells(source string) int {
	rows, columns := 0, 0
	for line := range strings.Lines(source) {
		rows++
		columns = max(columns, strings.Count(line, "|")+1)
	}
	return rows * columns
}

// guard replaces goldmark's rendering of every node that could load, run or link to something.
// It ignores write errors, since they stay in the buffer until the renderer flushes it.
type guard struct{}

func (guard) RegisterFuncs(nodes renderer.NodeRendererFuncRegisterer) {
	nodes.Register(ast.KindHeading, renderHeading)
	nodes.Register(ast.KindLink, renderLink)
	nodes.Register(ast.KindAutoLink, renderAutoLink)
	nodes.Register(ast.KindImage, renderChildren)
	nodes.Register(ast.KindRawHTML, renderInlineHTML)
	nodes.Register(ast.KindHTMLBlock, renderHTMLBlock)
}

func renderHeading(w util.BufWriter, _ []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
	tag := "</h%d>\n"
	if entering {
		tag = "<h%d>"
	}
	_, _ = fmt.Fprintf(w, tag, max(2, node.(*ast.Heading).Level))
	return ast.WalkContinue, nil
}

func renderLink(w util.BufWriter, _ []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
	start, end := linkTags(node.(*ast.Link).Destination)
	if entering {
		_, _ = w.WriteString(start)
	} else {
		_, _ = w.WriteString(end)
	}
	return ast.WalkContinue, nil
}

func renderAutoLink(w util.BufWriter, source []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
	if entering {
		link := node.(*ast.AutoLink)
		start, end := linkTags(link.URL(source))
		_, _ = w.WriteString(start + html.EscapeString(string(link.Label(source))) + end)
	}
	return ast.WalkContinue, nil
}

// linkTags returns empty strings unless the destination is a whole http or https address.
func linkTags(destination []byte) (start, end string) {
	if len(destination) > maxAddressBytes {
		return "", ""
	}
	address, err := url.Parse(string(util.URLEscape(destination, true)))
	if err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" {
		return "", ""
	}
	return `<a href="` + html.EscapeString(address.String()) + `" rel="nofollow ugc noreferrer">`, "</a>"
}

func renderChildren(util.BufWriter, []byte, ast.Node, bool) (ast.WalkStatus, error) {
	return ast.WalkContinue, nil
}

func renderInlineHTML(w util.BufWriter, source []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
	if entering {
		_, _ = w.Write(util.EscapeHTML(node.(*ast.RawHTML).Segments.Value(source)))
	}
	return ast.WalkSkipChildren, nil
}

func renderHTMLBlock(w util.BufWriter, source []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
	if entering {
		block := node.(*ast.HTMLBlock)
		markup := string(block.Lines().Value(source))
		if block.HasClosure() {
			markup += string(block.ClosureLine.Value(source))
		}
		_, _ = w.WriteString("<p>" + html.EscapeString(markup) + "</p>\n")
	}
	return ast.WalkContinue, nil
}
