package compattest

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var generate = flag.Bool("generate", false, "have TestGenerate add to testdata what is missing")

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

// writeIfMissing never replaces a fixture, since later source could not write again
// what a release did.
func (f fixture) writeIfMissing(t *testing.T) {
	_, err := os.Stat(f.path)
	if os.IsNotExist(err) {
		f.write(t)
		return
	}
	require.NoError(t, err)
}

func TestGenerate(t *testing.T) {
	if !*generate {
		t.Skip("this writes testdata, when it is given -generate")
	}
	t.Run("go-api", func(t *testing.T) { recordPromises(t, goAPIPath, promisedGoAPI(t)) })
	t.Run("flags", func(t *testing.T) { recordPromises(t, flagsPath, commandFlags(t)) })
	for _, f := range fixtures() {
		t.Run(strings.TrimPrefix(f.path, "testdata/"), f.writeIfMissing)
	}
}

func TestTheGeneratorWritesOnlyWhatIsMissing(t *testing.T) {
	var written []string
	for _, path := range []string{format1.path("folder"), format2.path("folder"), format2.path("nothing")} {
		fixture{path, func(*testing.T) { written = append(written, path) }}.writeIfMissing(t)
	}
	assert.Equal(t, []string{format2.path("nothing")}, written)
}
