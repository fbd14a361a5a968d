package main

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// goPackage and module have the fields of "go list -json" that are used here.
type goPackage struct {
	ImportPath, Dir string
	EmbedFiles      []string
	Module          *module
}

type module struct {
	Path, Version, Dir string
	Main               bool
}

var (
	licenceName = regexp.MustCompile(`(?i)^((un)?licen[cs]e|copying)([-_.].*)?$`)
	// noticeName matches the files that go with a licence, but grant none by themselves.
	noticeName = regexp.MustCompile(`(?i)^(notice|copyright|patents)([-_.].*)?$`)
)

// dataNotices has the notices of data that a package holds as generated Go source, which
// are in no folder above it. The key begins the package's import path, and the value is a
// file in its module.
var dataNotices = map[string]string{
	"golang.org/x/image/font/gofont/":      "font/gofont/ttfs/README",
	"github.com/dlclark/regexp2/v2/syntax": "internal/unicodegen/UNICODE-LICENSE.txt",
}

const preface = `bin/parlor contains the following work of others. "Go" is Go's runtime and standard library.
The source of each module is at https://pkg.go.dev/MODULE@VERSION.
`

// notices returns a section for each module of the packages. The main module has one only
// if it holds a notice.
func notices(packages []goPackage) (string, error) {
	files := make(map[module][]string)
	for _, p := range packages {
		found, err := noticeFiles(p)
		if err != nil {
			return "", err
		}
		files[*p.Module] = append(files[*p.Module], found...)
	}
	var text strings.Builder
	text.WriteString(preface)
	for _, m := range slices.SortedFunc(maps.Keys(files), func(a, b module) int { return cmp.Compare(a.Path, b.Path) }) {
		if !m.Main && !slices.ContainsFunc(files[m], isModuleLicence) {
			return "", fmt.Errorf("%s %s has no licence file in %s, so it may not be distributed", m.Path, m.Version, m.Dir)
		}
		if err := writeSection(&text, m, files[m]); err != nil {
			return "", err
		}
	}
	return text.String(), nil
}

func isModuleLicence(name string) bool { return path.Dir(name) == "." && licenceName.MatchString(name) }

func writeSection(text *strings.Builder, m module, files []string) error {
	if len(files) == 0 {
		return nil
	}
	fmt.Fprintf(text, "\n======== %s\n", strings.TrimSpace(m.Path+" "+m.Version))
	for _, name := range slices.Compact(slices.Sorted(slices.Values(files))) {
		notice, err := os.ReadFile(filepath.Join(m.Dir, name))
		if err != nil {
			return err
		}
		fmt.Fprintf(text, "\n-------- %s\n\n%s\n", name, strings.TrimRight(string(notice), "\r\n"))
	}
	return nil
}

// noticeFiles returns the notices that cover a package, as paths within its module. Code that
// a module has copied from elsewhere keeps its licence in its own folder, so every folder
// from the package, or from a file that it embeds, up to the module's root is searched.
func noticeFiles(p goPackage) ([]string, error) {
	relative, err := filepath.Rel(p.Module.Dir, p.Dir)
	if err != nil {
		return nil, err
	}
	folder := filepath.ToSlash(relative)
	folders := map[string]bool{".": true}
	for _, file := range append([]string{"."}, p.EmbedFiles...) {
		for above := path.Join(folder, path.Dir(file)); above != "."; above = path.Dir(above) {
			folders[above] = true
		}
	}

	var files []string
	for searched := range folders {
		entries, err := os.ReadDir(filepath.Join(p.Module.Dir, searched))
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if !entry.IsDir() && isNotice(entry.Name()) {
				files = append(files, path.Join(searched, entry.Name()))
			}
		}
	}
	for prefix, file := range dataNotices {
		if strings.HasPrefix(p.ImportPath, prefix) {
			files = append(files, file)
		}
	}
	return files, nil
}

func isNotice(name string) bool {
	return path.Ext(name) != ".go" && (licenceName.MatchString(name) || noticeName.MatchString(name))
}
