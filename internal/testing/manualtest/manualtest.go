// Package manualtest reads the project's Markdown pages, so that tests can do what they say.
package manualtest

import (
	"bytes"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// Page holds the parts of a Markdown file that can be checked, each in the order of the file.
type Page struct {
	Fences []Fence
	// Spans are the pieces of code in prose and tables.
	Spans []string
	// Links are the destinations of links and images.
	Links    []string
	Headings []string
}

// Fence is a fenced block of code.
type Fence struct {
	// Language and Label are the first two words after the opening backticks.
	Language, Label string
	Code            string
	// Section is the second-level heading above the fence.
	Section string
	// Intro is the Markdown of the paragraph just before the fence, if there is one.
	Intro string
}

// Read parses a Markdown file.
func Read(t testing.TB, file string) Page {
	t.Helper()
	source, err := os.ReadFile(file)
	require.NoError(t, err)
	document := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source))

	var page Page
	var section string
	for _, node := range descendants(document) {
		switch node := node.(type) {
		case *ast.Heading:
			heading := plainText(node, source)
			page.Headings = append(page.Headings, heading)
			if node.Level == 2 {
				section = heading
			}
		case *ast.FencedCodeBlock:
			page.Fences = append(page.Fences, readFence(node, section, source))
		case *ast.CodeSpan:
			page.Spans = append(page.Spans, plainText(node, source))
		case *ast.Link:
			page.Links = append(page.Links, string(node.Destination))
		case *ast.Image:
			page.Links = append(page.Links, string(node.Destination))
		}
	}
	return page
}

// Section returns the fences below a second-level heading.
func (p Page) Section(heading string) []Fence {
	return slices.DeleteFunc(slices.Clone(p.Fences), func(fence Fence) bool { return fence.Section != heading })
}

var (
	continuation = regexp.MustCompile(`\s*\\\n\s*`)
	comment      = regexp.MustCompile(`(?m)(^|\s+)# .*$`)
)

// Commands returns the commands of an sh fence, each on one line and without its comment.
func (f Fence) Commands() (commands []string) {
	if f.Language != "sh" {
		return nil
	}
	code := comment.ReplaceAllString(continuation.ReplaceAllString(f.Code, " "), "")
	return strings.FieldsFunc(code, func(r rune) bool { return r == '\n' })
}

func readFence(block *ast.FencedCodeBlock, section string, source []byte) Fence {
	fence := Fence{Code: string(block.Lines().Value(source)), Section: section}
	if block.Info != nil {
		fence.Language, fence.Label, _ = strings.Cut(string(block.Info.Value(source)), " ")
	}
	if paragraph, ok := block.PreviousSibling().(*ast.Paragraph); ok {
		fence.Intro = string(paragraph.Lines().Value(source))
	}
	return fence
}

func descendants(parent ast.Node) (nodes []ast.Node) {
	for child := parent.FirstChild(); child != nil; child = child.NextSibling() {
		nodes = append(append(nodes, child), descendants(child)...)
	}
	return nodes
}

// plainText returns a node's text on one line, without its markup.
func plainText(parent ast.Node, source []byte) string {
	var plain []byte
	for _, node := range descendants(parent) {
		if piece, ok := node.(*ast.Text); ok {
			plain = append(plain, piece.Value(source)...)
		}
	}
	return string(bytes.ReplaceAll(plain, []byte("\n"), []byte(" ")))
}
