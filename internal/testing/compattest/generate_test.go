package compattest

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	generate  = flag.Bool("generate", false, "have TestGenerate add to testdata what is missing")
	overwrite = flag.Bool("overwrite", false, "with -generate, replace what is there, unless an earlier release wrote it")
)

// fixture is a file or a folder in testdata, and the function that writes it.
type fixture struct {
	path  string
	write func(*testing.T)
}

// dumps are the fixtures that need PostgreSQL. There are none without the tag e2e.
var dumps []fixture

// fixtures lists what can be generated, with each after those that it is made from.
func fixtures() []fixture {
	all := []fixture{
		{format2.path("folder"), writeFolder}, {format2.path("script"), writeScriptFolder}, {format2.path("run.zip"), writeRunFolder},
	}
	for name, script := range scripts[format2] {
		path := format2.exchanges(name)
		all = append(all, fixture{path, func(t *testing.T) { save(t, path, portableRecording(t, run(t, script))) }})
	}
	for _, release := range releasesWithRules1 {
		all = append(all, fixture{rulesFolderPath(release), func(t *testing.T) { writeRulesFolder(t, release) }})
	}
	return append(all, dumps...)
}

// isWritable reports whether the generator may write a fixture. Only the newest format
// is ever replaced: this source could not write again what an earlier release did.
func isWritable(path string, overwrite bool) bool {
	_, err := os.Stat(path)
	return os.IsNotExist(err) || overwrite && strings.HasPrefix(path, format2.path(""))
}

func TestGenerate(t *testing.T) {
	if !*generate {
		t.Skip("this writes testdata, when it is given -generate")
	}
	t.Run("go-api", func(t *testing.T) { recordPromises(t, goAPIPath, promisedGoAPI(t)) })
	t.Run("flags", func(t *testing.T) { recordPromises(t, flagsPath, commandFlags(t)) })
	for _, f := range fixtures() {
		t.Run(strings.TrimPrefix(f.path, "testdata/"), func(t *testing.T) {
			if !isWritable(f.path, *overwrite) {
				t.Skipf("%s exists, and is a promise; -overwrite replaces only the newest format", f.path)
			}
			f.write(t)
		})
	}
}

func TestTheGeneratorNeverReplacesWhatAnEarlierReleaseWrote(t *testing.T) {
	for _, path := range []string{format1.path("folder"), format1.path("postgres"), format1.exchanges("native"), rulesFolderPath("9584497")} {
		assert.False(t, isWritable(path, true), path)
	}
	require.True(t, isWritable(format2.path("folder"), true))
	assert.False(t, isWritable(format2.path("folder"), false))
}
