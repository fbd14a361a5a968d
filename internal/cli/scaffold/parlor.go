package scaffold

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
	"golang.org/x/mod/semver"
)

const (
	parlorModule = "github.com/parlor/parlor"
	// cloneDir begins with a dot, so that ./... leaves it out.
	cloneDir = ".parlor"
)

// gitURL matches https://host/repo, user@host:repo and path/repo.git.
var gitURL = regexp.MustCompile(`^[a-z+]+://|^[^/@]+@[^/:]+:|\.git/?(#.*)?$`)

// FindParlor returns what a project is built against by default. It looks for a checkout
// that contains the working folder, then one that contains this program (as a release's
// archive does), then the one that this program was built from. Failing those, it returns
// the version, if that looks like a published one.
func FindParlor(version string) (string, error) {
	here, _ := os.Getwd()
	program, _ := os.Executable()
	program, _ = filepath.EvalSymlinks(program)
	_, source, _, _ := runtime.Caller(0)
	for _, dir := range []string{here, program, source} {
		for ; filepath.IsAbs(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			if inModuleCache := strings.Contains(filepath.Base(dir), "@"); isCheckout(dir) && !inModuleCache {
				return dir, nil
			}
		}
	}
	version = "v" + strings.TrimPrefix(version, "v")
	if isVersion(version) {
		return version, nil
	}
	return "", errors.New("say what to build against with --parlor: a checkout of Parlor, its git URL, or a version such as v1.0.0")
}

func isCheckout(dir string) bool {
	data, _ := os.ReadFile(filepath.Join(dir, "go.mod"))
	return modfile.ModulePath(data) == parlorModule
}

func isVersion(text string) bool {
	return semver.IsValid(text) && semver.Build(text) == "" && module.CanonicalVersion(text) == text
}

func (p Project) dependOnParlor(ctx context.Context) error {
	switch {
	case isCheckout(p.Parlor):
		checkout, err := filepath.Abs(p.Parlor)
		if err != nil {
			return err
		}
		return p.useCheckout(ctx, checkout, checkout)
	case gitURL.MatchString(p.Parlor):
		if err := p.clone(ctx); err != nil {
			return err
		}
		return p.useCheckout(ctx, filepath.Join(p.Dir, cloneDir), "./"+cloneDir)
	case isVersion(p.Parlor) || p.Parlor == "latest":
		err := p.run(ctx, "go", "get", parlorModule+"@"+p.Parlor)
		if err != nil {
			return fmt.Errorf("cannot fetch Parlor %s; --parlor also takes a checkout or a git URL: %w", p.Parlor, err)
		}
		return p.resolveImports(ctx)
	}
	return fmt.Errorf("--parlor must be a checkout of Parlor, its git URL, or a version such as v1.0.0, not %q", p.Parlor)
}

func (p Project) clone(ctx context.Context) error {
	url, ref, _ := strings.Cut(p.Parlor, "#")
	if _, err := os.Stat(url); err == nil {
		url, _ = filepath.Abs(url) // git runs in another folder
	}
	args := []string{"clone", "--quiet", "--depth=1"}
	if ref != "" {
		args = append(args, "--branch="+ref)
	}
	if err := p.run(ctx, "git", append(args, "--", url, cloneDir)...); err != nil {
		return err
	}
	if !isCheckout(filepath.Join(p.Dir, cloneDir)) {
		return errors.New("the repository that --parlor names does not hold " + parlorModule)
	}
	return nil
}

// useCheckout adds a replace directive for a checkout to go.mod. Replacement is the
// checkout's path as go.mod is to spell it.
func (p Project) useCheckout(ctx context.Context, checkout, replacement string) error {
	// With the checkout's go.sum, the project builds from the module cache, even offline.
	sums, err := os.ReadFile(filepath.Join(checkout, "go.sum"))
	if err == nil {
		err = os.WriteFile(filepath.Join(p.Dir, "go.sum"), sums, 0o666)
	}
	if err == nil {
		err = p.run(ctx, "go", "mod", "edit", "-require="+parlorModule+"@v0.0.0", "-replace="+parlorModule+"="+replacement)
	}
	if err != nil {
		return err
	}
	return p.resolveImports(ctx)
}

// resolveImports completes go.mod. Unlike "go mod tidy", it does not fetch what
// only the tests of dependencies need.
func (p Project) resolveImports(ctx context.Context) error {
	return p.run(ctx, "go", "list", "-mod=mod", "-deps", "-test", "./...")
}
