// Package scaffold writes a working game, as a Go module or a script, to be changed into another.
package scaffold

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"text/template"

	"golang.org/x/mod/module"
)

//go:embed all:template
var templates embed.FS

// Project is a module to be written.
type Project struct {
	// Dir must not exist, or be empty. Its last element names the game.
	Dir string
	// Module defaults to example.com/NAME.
	Module string
	// Parlor is what to build against: a checkout, a git URL with an optional
	// "#branch" or "#tag", or a published version.
	Parlor string
}

var validName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]{0,39}$`)

func (p Project) name() string {
	dir, _ := filepath.Abs(p.Dir) // on failure the name is invalid
	return filepath.Base(dir)
}

// GameID is the id of the project's game.
func (p Project) GameID() string { return strings.ReplaceAll(strings.ToLower(p.name()), "-", "_") }

func (p Project) title() string {
	words := strings.NewReplacer("-", " ", "_", " ").Replace(p.name())
	return strings.ToUpper(words[:1]) + words[1:]
}

func (p Project) checkName() error {
	if !validName.MatchString(p.name()) {
		return fmt.Errorf("a game's name is an ASCII letter and up to 39 more letters, digits, hyphens or underscores, not %q", p.name())
	}
	return nil
}

// Write makes the module, ready to build. If it fails, it leaves no file behind.
func (p Project) Write(ctx context.Context) (err error) {
	if err := p.checkName(); err != nil {
		return err
	}
	p.Module = cmp.Or(p.Module, "example.com/"+strings.ToLower(p.name()))
	if err := module.CheckImportPath(p.Module); err != nil {
		return fmt.Errorf("choose another --module: %w", err)
	}
	if _, err := exec.LookPath("go"); err != nil {
		return errors.New("there is no go command on the PATH; install Go, or write the game in JavaScript with --language js")
	}
	undo, err := prepareFolder(p.Dir)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			undo()
		}
	}()
	if err := p.writeTemplates(); err != nil {
		return err
	}
	return p.dependOnParlor(ctx)
}

// prepareFolder creates a folder or checks that it is empty. It returns a function that
// restores what was there before.
func prepareFolder(dir string) (undo func(), err error) {
	entries, err := os.ReadDir(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return func() { _ = os.RemoveAll(dir) }, os.MkdirAll(dir, 0o777)
	case err != nil:
		return nil, err
	case len(entries) > 0:
		return nil, fmt.Errorf("the folder %s is not empty; choose another name", dir)
	}
	return func() {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}, nil
}

func (p Project) writeTemplates() error {
	return fs.WalkDir(templates, "template", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		target := filepath.Join(p.Dir, strings.TrimSuffix(strings.TrimPrefix(path, "template"), ".tmpl"))
		if entry.IsDir() {
			return os.MkdirAll(target, 0o777)
		}
		source, err := templates.ReadFile(path)
		if err != nil {
			return err
		}
		return p.writeTemplate(target, string(source))
	})
}

func (p Project) writeTemplate(target, source string) error {
	values := map[string]string{"ID": p.GameID(), "Title": p.title(), "Module": p.Module, "Name": p.name()}
	// The delimiters are not the usual double braces, because Go and JSDoc contain those.
	var text bytes.Buffer
	if err := template.Must(template.New(target).Delims("«", "»").Parse(source)).Execute(&text, values); err != nil {
		return err
	}
	return os.WriteFile(target, text.Bytes(), 0o666)
}

// run runs a command in the project's folder.
func (p Project) run(ctx context.Context, name string, args ...string) error {
	command := exec.CommandContext(ctx, name, args...)
	command.Dir, command.Env = p.Dir, append(os.Environ(), "GOWORK=off")
	var stderr bytes.Buffer
	command.Stderr = &stderr
	if err := command.Run(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", name, args[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return nil
}
