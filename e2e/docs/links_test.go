//go:build e2e

package docs_test

import (
	"fmt"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLinksLeadToFilesAndHeadings(t *testing.T) {
	all := pages(t)
	for name, page := range all {
		for _, link := range page.Links {
			destination, err := url.Parse(link)
			require.NoError(t, err, name)
			if destination.IsAbs() {
				continue
			}
			target := name
			if destination.Path != "" {
				target = path.Join(path.Dir(name), destination.Path)
			}
			_, err = os.Stat(filepath.Join(checkout, target))
			assert.NoError(t, err, "%s links to %s", name, link)
			if destination.Fragment != "" {
				assert.Contains(t, anchors(all[target].Headings), destination.Fragment, "%s links to %s", name, link)
			}
		}
	}
}

func TestTheReadmeLinksToEveryPage(t *testing.T) {
	links := pages(t)["README.md"].Links
	for _, name := range projectFiles(t, "docs/*.md") {
		assert.True(t, slices.Contains(links, name), "README.md does not link to %s", name)
	}
}

var punctuation = regexp.MustCompile(`[^\pL\pN _-]`)

// anchors names headings as GitHub does.
func anchors(headings []string) (names []string) {
	seen := map[string]int{}
	for _, heading := range headings {
		name := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading), ""), " ", "-")
		repeats := seen[name]
		seen[name]++
		if repeats > 0 {
			name = fmt.Sprint(name, "-", repeats)
		}
		names = append(names, name)
	}
	return names
}
