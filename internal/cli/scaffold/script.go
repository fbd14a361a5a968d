package scaffold

import (
	_ "embed" // for the template
	"errors"
	"os"
	"path/filepath"

	"github.com/parlor/parlor/internal/game/wasm/script"
)

//go:embed script.js.tmpl
var scriptTemplate string

// WriteScript makes the game as one JavaScript file, beside the declarations that editors
// read, and returns its path. If it fails, it leaves no file behind.
func (p Project) WriteScript() (file string, err error) {
	if err := p.checkName(); err != nil {
		return "", err
	}
	undo, err := prepareFolder(p.Dir)
	if err != nil {
		return "", err
	}
	file = filepath.Join(p.Dir, p.name()+".js")
	err = errors.Join(
		p.writeTemplate(file, scriptTemplate),
		os.WriteFile(filepath.Join(p.Dir, "parlor.d.ts"), []byte(script.Declarations), 0o666),
	)
	if err != nil {
		undo()
		return "", err
	}
	return file, nil
}
