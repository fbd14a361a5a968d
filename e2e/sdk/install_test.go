//go:build e2e

package sdk_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// Installs are offline, so each package's one dependency comes from this machine.
const (
	pipInstall = `"$PYTHON" -m pip install -q --no-index --no-deps --no-build-isolation --target . `
	npmInstall = `npm pack -s "$CHECKOUT/node_modules/ws/"; echo {} > package.json; npm install -s --offline --no-audit --cache "$PWD/cache" ./ws-*.tgz `

	makeRepository = `mkdir "$WORK/repository"; cd "$WORK/repository"
		(cd "$CHECKOUT"; git ls-files -z --cached --others --exclude-standard sdk | tar -c --null -T -) | tar -x
		git init -q -b main; git add -A; git -c user.name=test -c user.email=test@example.com commit -qm all; cd "$WORK/bot"`

	runPython = `cp "$CHECKOUT/examples/sdk-python/package_bot.py" .; test -f parlor/py.typed; "$PYTHON" package_bot.py`
	runNode   = `cp "$CHECKOUT/examples/sdk-node/bot.mjs" .; test -f node_modules/parlor/src/index.d.ts; node bot.mjs`
)

// npm cannot install a subfolder of a git repository.
func TestAnInstalledPackagePlaysAMatch(t *testing.T) {
	t.Parallel()
	server, dist := parlortest.StartProcess(t), t.TempDir()
	output(t, command(t, inCheckout(t, "scripts/dist-packages"), dist))

	for name, steps := range map[string][3]string{
		"wheel":           {":", pipInstall + `"$DIST"/parlor-*.whl`, runPython},
		"tarball":         {":", npmInstall + `"$DIST"/parlor-*.tgz`, runNode},
		"python from git": {makeRepository, pipInstall + `"git+file://$WORK/repository#subdirectory=sdk/python"`, runPython},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			shell := command(t, "bash", "-ec", fmt.Sprintf(`mkdir "$WORK/bot"; cd "$WORK/bot"; %s; %s; %s`, steps[0], steps[1], steps[2]))
			shell.Env = append(shell.Env, "PYTHON="+python(t), "CHECKOUT="+inCheckout(t, "."), "DIST="+dist, "WORK="+t.TempDir(),
				"PARLOR_SERVER="+server.URL)
			stdout, _ := output(t, shell)
			assert.Regexp(t, `(?m)^(win|loss|draw) \((three_in_a_row|draw)\)$`, stdout)
		})
	}
}
