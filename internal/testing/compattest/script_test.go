package compattest

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

// A script runs in a process of its own, which a bubble cannot wait for. So it has a data
// folder of its own, which also holds the script as the release had it.
const scriptGame = "noughts"

func serveScripts(t *testing.T, data string) *session {
	config := folderConfig(data)
	config.Plugins = filepath.Join(data, "scripts")
	return newRealTimeSession(t, parlortest.Start(t, config))
}

func writeScriptFolder(t *testing.T) {
	data, held := t.TempDir(), newInventory()
	saveFakeSecrets(t, data)
	save(t, filepath.Join(data, "scripts", scriptGame+".js"), load(t, "../../../examples/scripts/"+scriptGame+".js"))
	s := serveScripts(t, data)
	held.register(s, "ada", "bob")
	held.Finished[scriptGame], held.Live[scriptGame] = held.create(s, scriptGame), held.create(s, scriptGame)
	held.finish(s, held.Finished[scriptGame])
	held.play(s, held.Live[scriptGame], 4)
	s.exchanges = nil
	held.surveyRooms(s)
	s.server.Stop()
	saveZipped(t, format2.path("script/data.zip"), data)
	held.save(t, format2.path("script"), s.exchanges)
}

func TestAScriptGameOfFormat2PlaysOn(t *testing.T) {
	data, records := unzipped(t, format2.path("script/data.zip")), t.TempDir()
	s, held := serveScripts(t, data), loadInventory(t, format2.path("script"))
	held.compare(s)
	held.finish(s, held.Live[scriptGame])
	for _, id := range []string{held.Finished[scriptGame], held.Live[scriptGame]} {
		save(t, filepath.Join(records, id+".json"), []byte(s.call(200, nil, "GET /api/rooms/"+id+"/record")))
	}
	assert.Contains(t, command(t, "verify", records, "--plugins", filepath.Join(data, "scripts")), "all 2 records")
}

// command runs parlor, which must succeed, and returns what it printed.
func command(t *testing.T, args ...string) string {
	parlor := parlortest.Command(t, args...)
	parlor.Stderr = t.Output()
	output, err := parlor.Output()
	require.NoError(t, err, "%s", output)
	return string(output)
}
