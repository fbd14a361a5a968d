package compattest

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	goAPIPath = "testdata/go-api.txt"
	module    = "github.com/parlor/parlor"
)

func TestTheGoAPIRemains(t *testing.T) { checkPromises(t, goAPIPath, promisedGoAPI(t)) }

func TestOnlyTheServersPartsMentionInternalTypes(t *testing.T) {
	// Their arguments are internal so that Parlor's own server alone can call them.
	parts := []string{"parlor/room", "parlor/rest", "parlor/web", "parlor/wsproto/gateway"}
	for _, line := range goAPI(t) {
		if pkg, _, _ := strings.Cut(line, "."); !slices.Contains(parts, pkg) {
			assert.NotContains(t, line, "/internal/")
		}
	}
}

func TestOnlyABreakingChangeLosesALine(t *testing.T) {
	const source = `package p
		const Limit = 3
		var Default Config
		type Config struct { Size int "json:\"size\""; base }
		type base struct { Name string }
		func (c Config) Check(size int) error { return nil }
		type Game interface { Start() }
		func Map[T any](items ...T) {}`
	describeSource := func(source string) []string {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "p.go", source, 0)
		require.NoError(t, err)
		pkg, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
		require.NoError(t, err)
		return describePackage(pkg)
	}
	for _, change := range []struct {
		old, new string
		breaks   bool
	}{
		{"Check(size int)", "Check(n int)", false},
		{"; base", "; More bool; base", false},
		{"var Default", "var Other, Default", false},
		{"Limit = 3", "Limit = 4", true},
		{"Limit = 3", "Limit int = 3", true},
		{"var Default", "var hidden", true},
		{"Size int", "Size int64", true},
		{"Name string", "name string", true},
		{`\"size`, `\"length`, true},
		{"; base", "; More []int; base", true}, // a Config could no longer be compared
		{"(c Config)", "(c *Config)", true},
		{"Check(size int)", "Check(size, more int)", true},
		{"Start()", "Start(); Stop()", true},
		{"T any", "T comparable", true},
		{"...T", "[]T", true},
	} {
		require.Contains(t, source, change.old)
		lost := without(describeSource(source), describeSource(strings.Replace(source, change.old, change.new, 1)))
		assert.Equal(t, change.breaks, len(lost) > 0, "%s became %s, which lost %q", change.old, change.new, lost)
	}
}

// promisedGoAPI leaves out the hub's links to storage, nodes and sockets. They mention
// internal types so that no other module can use them, and so they may change.
func promisedGoAPI(t *testing.T) []string {
	return slices.DeleteFunc(goAPI(t), func(line string) bool {
		sealed := strings.Contains(line, "/internal/") || strings.Contains(line, "room.Subscriber")
		return strings.HasPrefix(line, "parlor/room.") && sealed
	})
}

func goAPI(t *testing.T) (lines []string) {
	for _, pkg := range importablePackages(t, module+"/...") {
		lines = append(lines, describePackage(pkg)...)
	}
	return lines
}

// importablePackages loads the types of the packages that match a pattern and that
// another module may import. It skips e2e, which only supports tests.
func importablePackages(t *testing.T, pattern string) (packages []*types.Package) {
	const format = `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}|{{.Dir}}|{{.Export}}{{end}}`
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", format, pattern)
	list.Stderr = t.Output()
	listing, err := list.Output()
	require.NoError(t, err)
	for line := range strings.Lines(string(listing)) {
		columns := strings.Split(strings.TrimSpace(line), "|")
		path, dir, compiled := columns[0], columns[1], columns[2]
		if strings.Contains(path, "/internal/") || strings.HasPrefix(path, module+"/e2e/") {
			continue
		}
		_, err := os.ReadDir(dir) // tells go test's cache that the result depends on these files
		require.NoError(t, err)
		open := func(string) (io.ReadCloser, error) { return os.Open(compiled) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(path)
		require.NoError(t, err)
		packages = append(packages, pkg)
	}
	require.NotEmpty(t, packages)
	return packages
}

// describePackage gives a line for each thing that an importer can rely on, such
// that a compatible change only adds lines.
func describePackage(pkg *types.Package) (lines []string) {
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		subject := shortPath(pkg) + "." + name
		switch declared := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			lines = append(lines, fmt.Sprintf("%s const %s = %s", subject, formatType(declared.Type()), declared.Val().ExactString()))
		case *types.Var:
			lines = append(lines, subject+" var "+formatType(declared.Type()))
		case *types.Func:
			lines = append(lines, subject+" "+formatType(declared.Type()))
		case *types.TypeName:
			lines = append(lines, describeType(subject, declared.Type())...)
		}
	}
	return lines
}

func describeType(subject string, t types.Type) []string {
	named, ok := t.(*types.Named)
	if !ok {
		return []string{subject + " = " + formatType(types.Unalias(t))}
	}
	lines := []string{subject + " type" + formatTypeParams(named.TypeParams()) + " " + formatType(t.Underlying())}
	if _, isStruct := t.Underlying().(*types.Struct); isStruct && types.Comparable(t) && hasExportedField(t) {
		lines = append(lines, subject+" is comparable")
	}
	return append(lines, describeMembers(subject, named)...)
}

func hasExportedField(t types.Type) bool {
	return slices.ContainsFunc(slices.Collect(t.Underlying().(*types.Struct).Fields()), (*types.Var).Exported)
}

// describeMembers returns a line for each exported method and field of a type,
// including those promoted from an embedded unexported type.
func describeMembers(subject string, named *types.Named) (lines []string) {
	for method := range named.Methods() {
		kind := "method"
		if _, byPointer := method.Signature().Recv().Type().(*types.Pointer); byPointer {
			kind = "pointer method"
		}
		if method.Exported() {
			lines = append(lines, fmt.Sprintf("%s.%s %s %s", subject, method.Name(), kind, formatType(method.Type())))
		}
	}
	fields, isStruct := named.Underlying().(*types.Struct)
	for i := 0; isStruct && i < fields.NumFields(); i++ {
		switch field := fields.Field(i); {
		case field.Exported():
			lines = append(lines, subject+"."+describeField(field, reflect.StructTag(fields.Tag(i))))
		case field.Embedded():
			embedded := field.Type()
			if pointer, ok := embedded.(*types.Pointer); ok {
				embedded = pointer.Elem()
			}
			lines = append(lines, describeMembers(subject, types.Unalias(embedded).(*types.Named))...)
		}
	}
	return lines
}

func describeField(field *types.Var, tag reflect.StructTag) string {
	kind := " field "
	if field.Embedded() {
		kind = " embedded "
	}
	line := field.Name() + kind + formatType(field.Type())
	if wireName, _, _ := strings.Cut(tag.Get("json"), ","); wireName != "" {
		line += " json:" + wireName
	}
	return line
}

// formatType formats a type without the names of its parameters, which may change. It
// leaves out a struct's fields, which get lines of their own so that more can be
// added. It includes an interface's methods, since adding one would break every
// implementation.
func formatType(t types.Type) string {
	switch t := t.(type) {
	case *types.Struct:
		return "struct"
	case *types.Interface:
		var methods []string
		for method := range t.Methods() {
			methods = append(methods, method.Name()+strings.TrimPrefix(formatType(method.Type()), "func"))
		}
		if len(methods) > 0 {
			return "interface{" + strings.Join(methods, "; ") + "}"
		}
	case *types.Signature:
		text := "func" + formatTypeParams(t.TypeParams()) + formatTuple(t.Params(), t.Variadic())
		if t.Results().Len() > 0 {
			text += " " + formatTuple(t.Results(), false)
		}
		return text
	}
	return types.TypeString(t, shortPath)
}

func formatTuple(tuple *types.Tuple, variadic bool) string {
	var items []string
	for item := range tuple.Variables() {
		items = append(items, formatType(item.Type()))
	}
	if last := len(items) - 1; variadic {
		items[last] = "..." + strings.TrimPrefix(items[last], "[]")
	}
	return "(" + strings.Join(items, ", ") + ")"
}

func formatTypeParams(params *types.TypeParamList) string {
	if params.Len() == 0 {
		return ""
	}
	var items []string
	for param := range params.TypeParams() {
		items = append(items, param.String()+" "+types.TypeString(param.Constraint(), shortPath))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func shortPath(pkg *types.Package) string { return strings.Replace(pkg.Path(), module, "parlor", 1) }
