// Package apidoc serves the OpenAPI description of the HTTP routes and the JSON
// Schema of the WebSocket frames. Both are merged from the YAML files in source.
package apidoc

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"sync"

	"github.com/go-chi/chi/v5"
	"go.yaml.in/yaml/v3"

	"github.com/parlor/parlor/internal/lib/staticfile"
)

//go:embed source/*.yaml
var source embed.FS

type object = map[string]any

// OpenAPI returns the description of every route.
var OpenAPI = sync.OnceValues(func() ([]byte, error) {
	names, err := fs.Glob(source, "source/*.yaml")
	if err != nil {
		return nil, err
	}
	document, err := load(names...)
	if err != nil {
		return nil, err
	}
	return json.Marshal(document)
})

// Frames returns the schema of every frame. Its ClientFrame and ServerFrame are
// those of one direction.
var Frames = sync.OnceValues(func() ([]byte, error) {
	document, err := load("source/types.yaml", "source/frames.yaml")
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(object{
		"$schema": "https://json-schema.org/draft/2020-12/schema",
		"title":   "A frame of Parlor's WebSocket protocol",
		"anyOf":   []object{{"$ref": "#/$defs/ClientFrame"}, {"$ref": "#/$defs/ServerFrame"}},
		"$defs":   document["components"].(object)["schemas"],
	})
	return bytes.ReplaceAll(text, []byte("#/components/schemas/"), []byte("#/$defs/")), err
})

// Mount adds the routes of both descriptions.
func Mount(r chi.Router) {
	r.Get("/openapi.json", serve(OpenAPI))
	r.Get("/schemas/frames.json", serve(Frames))
}

func serve(build func() ([]byte, error)) http.HandlerFunc {
	file := sync.OnceValue(func() *staticfile.File {
		text, err := build()
		if err != nil {
			panic(err) // the source is embedded, and the tests load it
		}
		return staticfile.New(text, "application/json")
	})
	return func(w http.ResponseWriter, r *http.Request) { file().ServeHTTP(w, r) }
}

func load(names ...string) (object, error) {
	whole := object{}
	for _, name := range names {
		text, err := source.ReadFile(name)
		if err != nil {
			return nil, err
		}
		var part object
		err = yaml.Unmarshal(text, &part)
		if err == nil {
			err = merge(whole, part, "")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return whole, nil
}

// merge adds part to whole, and refuses a value that both give.
func merge(whole, part object, path string) error {
	for name, value := range part {
		if _, taken := whole[name]; !taken {
			whole[name] = value
			continue
		}
		into, wasObject := whole[name].(object)
		from, isObject := value.(object)
		if !wasObject || !isObject {
			return fmt.Errorf("%s/%s is given twice", path, name)
		}
		if err := merge(into, from, path+"/"+name); err != nil {
			return err
		}
	}
	return nil
}
