package script

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/dop251/goja"
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/parser"
)

// This file explains the mistakes that come from habits of JavaScript elsewhere.

// adviceOn returns what to add to an exception's message, or "".
func adviceOn(message string) string {
	switch strings.TrimSuffix(strings.TrimPrefix(message, "ReferenceError: "), " is not defined") {
	case "require", "module", "exports":
		return " (a script game is one file that calls defineGame, without require or exports)"
	case "structuredClone":
		return " (copy with JSON.parse(JSON.stringify(value)))"
	case "setTimeout", "setInterval":
		return " (for a pause, have turn name no seats)"
	}
	for _, method := range []string{"add", "has", "get", "set", "delete"} {
		if message == "TypeError: Object has no member '"+method+"'" {
			return " (the state is plain JSON, so a Map or a Set in it becomes {})"
		}
	}
	return ""
}

func (s *session) warn(format string, arguments ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, arguments...))
}

// warnOfLostValues names each part of a state that is not a plain object or an array.
func (s *session) warnOfLostValues(state goja.Value) {
	if !s.takesNotes {
		return
	}
	plain := []*goja.Object{nil, s.vm.NewObject().Prototype(), s.vm.NewArray().Prototype()}
	var visit func(path string, value goja.Value)
	visit = func(path string, value goja.Value) {
		object, isObject := value.(*goja.Object)
		switch {
		case goja.IsNaN(value), goja.IsInfinity(value):
			s.warn("%.200s is %v, which becomes null, since the state is kept as JSON", path, value)
		case !isObject:
		case !slices.Contains(plain, object.Prototype()):
			s.warn("%.200s is not a plain object or an array, and will not survive, since the state is kept as JSON", path)
		case object.Get("toJSON") == nil: // so it was encoded as it is, and has no cycle
			for _, key := range object.Keys() {
				visit(path+"."+key, object.Get(key))
			}
		}
	}
	_ = s.vm.Try(func() { visit("state", state) }) // a getter may throw
}

// warnOfMissingNames names what render and caption use from the top level of the file,
// which a browser does not get.
func warnOfMissingNames(s *session, source []byte) {
	file, err := parser.ParseFile(nil, "", source, 0, parser.WithDisableSourceMaps)
	if err != nil {
		return
	}
	topLevel := make(map[string]bool)
	walk(reflect.ValueOf(file), func(node any) bool {
		addDeclared(topLevel, node)
		return !isFunction(node)
	})
	for _, function := range []string{"render", "caption"} {
		if !s.has(function) {
			continue
		}
		for _, name := range freeNames(functionExpression(s, function)) {
			if topLevel[name] {
				s.warn("%s uses %s, which is not sent to the browser; define it inside %[1]s", function, name)
			}
		}
	}
	if s.has("caption") && !s.has("render") {
		s.warn("caption is used only together with render")
	}
}

// freeNames lists the variables that an expression uses, and declares in none of its scopes.
func freeNames(expression string) []string {
	tree, err := parser.ParseFile(nil, "", "("+expression+")", 0, parser.WithDisableSourceMaps)
	if err != nil {
		return nil
	}
	used, declared := make(map[string]bool), make(map[string]bool)
	addNames(used, tree)
	walk(reflect.ValueOf(tree), func(node any) bool {
		addDeclared(declared, node)
		if parameters, ok := node.(*ast.ParameterList); ok {
			addNames(declared, parameters.Rest)
		}
		return true
	})
	return slices.DeleteFunc(slices.Sorted(maps.Keys(used)), func(name string) bool { return declared[name] })
}

func isFunction(node any) bool {
	switch node.(type) {
	case *ast.FunctionLiteral, *ast.ArrowFunctionLiteral:
		return true
	}
	return false
}

func addDeclared(names map[string]bool, node any) {
	switch node := node.(type) {
	case *ast.Binding:
		addNames(names, node.Target)
	case *ast.ForDeclaration:
		addNames(names, node.Target)
	case *ast.CatchStatement:
		addNames(names, node.Parameter)
	case *ast.FunctionLiteral:
		addNames(names, node.Name)
	case *ast.ClassLiteral:
		addNames(names, node.Name)
	}
}

// addNames adds every variable that is named in a tree.
func addNames(names map[string]bool, tree any) {
	walk(reflect.ValueOf(tree), func(node any) bool {
		switch node := node.(type) {
		case *ast.Identifier:
			names[node.Name.String()] = true
		case *ast.PropertyShort:
			names[node.Name.Name.String()] = true
		}
		return true
	})
}

// walk visits each pointer in a syntax tree, and goes below it if visit returns true. It uses
// reflection because goja has no visitor.
func walk(tree reflect.Value, visit func(node any) bool) {
	switch tree.Kind() {
	case reflect.Interface:
		walk(tree.Elem(), visit)
	case reflect.Pointer:
		if !tree.IsNil() && visit(tree.Interface()) {
			walk(tree.Elem(), visit)
		}
	case reflect.Slice:
		for i := range tree.Len() {
			walk(tree.Index(i), visit)
		}
	case reflect.Struct:
		for field, value := range tree.Fields() {
			// A list of declarations repeats nodes of the body.
			if field.IsExported() && field.Name != "DeclarationList" {
				walk(value, visit)
			}
		}
	default:
	}
}
