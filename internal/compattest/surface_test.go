package compattest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/parlortest"
)

const (
	namesPath = "testdata/names.txt"
	flagsPath = "testdata/flags.txt"
)

func TestExportedNamesRemain(t *testing.T) { assert.Empty(t, gone(t, namesPath, exportedNames(t))) }

func TestFlagsRemain(t *testing.T) { assert.Empty(t, gone(t, flagsPath, commandFlags(t))) }

func TestALossIsNoticed(t *testing.T) {
	assert.Contains(t, gone(t, flagsPath, nil), "parlor serve --listen")
}

// gone returns the lines of a file that are not among the present ones.
func gone(t *testing.T, file string, present []string) []string {
	text, err := os.ReadFile(file)
	require.NoError(t, err)
	promised := strings.Split(strings.TrimSpace(string(text)), "\n")
	return slices.DeleteFunc(promised, func(line string) bool { return slices.Contains(present, line) })
}

var (
	helpFlag    = regexp.MustCompile(`(?m)^ {2,6}(?:-\w, )?(--[\w-]+)`)
	helpCommand = regexp.MustCompile(`(?m)^  ([a-z]+(?: [a-z]+)?)(?: [<\[]\S+| \.\.\.\]?)*  `)
)

// commandFlags reads each command's flags from its help.
func commandFlags(t *testing.T) (flags []string) {
	help := func(command string) string {
		text, err := parlortest.Command(t, append(strings.Fields(command), "--help")...).Output()
		require.NoError(t, err)
		return string(text)
	}
	for _, command := range helpCommand.FindAllStringSubmatch(help(""), -1) {
		for _, flag := range helpFlag.FindAllStringSubmatch(help(command[1]), -1) {
			flags = append(flags, "parlor "+command[1]+" "+flag[1])
		}
	}
	slices.Sort(flags)
	return slices.Compact(flags)
}

// exportedNames lists what the importable packages declare, with fields and methods.
func exportedNames(t *testing.T) (names []string) {
	module := os.DirFS("../..")
	require.NoError(t, fs.WalkDir(module, ".", func(file string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "internal", "testdata", "node_modules", "e2e", "bench", "examples"}, entry.Name()):
			return fs.SkipDir
		case !strings.HasSuffix(file, ".go") || strings.HasSuffix(file, "_test.go"):
			return nil
		}
		syntax, err := parser.ParseFile(token.NewFileSet(), "../../"+file, nil, parser.SkipObjectResolution)
		if err == nil && syntax.Name.Name != "main" && ast.FileExports(syntax) {
			for _, name := range declaredNames(syntax) {
				if ast.IsExported(name) { // not a method of a hidden type
					names = append(names, path.Join("parlor", path.Dir(file))+"."+name)
				}
			}
		}
		return err
	}))
	slices.Sort(names)
	return slices.Compact(names)
}

func declaredNames(file *ast.File) (names []string) {
	add := func(owner string, idents ...*ast.Ident) {
		for _, ident := range idents {
			names = append(names, owner+ident.Name)
		}
	}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			add(receiverOf(node), node.Name)
			node.Body = nil // its declarations are local
		case *ast.ValueSpec:
			add("", node.Names...)
			node.Values = nil
		case *ast.TypeSpec:
			add("", node.Name)
			switch kind := node.Type.(type) {
			case *ast.StructType:
				for _, field := range kind.Fields.List {
					add(node.Name.Name+".", field.Names...)
				}
			case *ast.InterfaceType:
				for _, method := range kind.Methods.List {
					add(node.Name.Name+".", method.Names...)
				}
			}
		}
	}
	return names
}

func receiverOf(function *ast.FuncDecl) string {
	if function.Recv != nil {
		for node := range ast.Preorder(function.Recv.List[0].Type) {
			if ident, ok := node.(*ast.Ident); ok {
				return ident.Name + "."
			}
		}
	}
	return ""
}
