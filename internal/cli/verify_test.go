package cli_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/parlor/parlor/internal/testing/parlortest"
)

func onlyRecordIn(t *testing.T, folder string) string {
	files, err := filepath.Glob(filepath.Join(folder, "*.json"))
	require.NoError(t, err)
	require.Len(t, files, 1)
	return files[0]
}

func verifyBytes(t *testing.T, data []byte) *botTool {
	path := filepath.Join(t.TempDir(), "record.json")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return runTool(t, "verify", path)
}

func TestVerifyReadsARecordFromAServerOrAFile(t *testing.T) {
	home := newBotHome(t)
	ada, bob := home.Register("ada"), home.Register("bob")
	path := "/api/rooms/" + ada.CreateRoom("chess", parlortest.Object{"turnSec": 600, "readySec": 600}, ada.ID, bob.ID)
	runTool(t, "verify", home.URL+path+"/record").fails(1, "opens when its match ends")
	players := []*parlortest.Client{ada, bob}
	for _, player := range players {
		player.Post(path+"/ready", nil).Want(200)
	}
	for ply, move := range []string{"f2f3", "e7e5", "g2g4", "d8h4"} {
		players[ply%2].Post(path+"/actions", `{"action":{"move":"`+move+`"}}`).Want(200)
	}

	seedHash := ada.Get(path).Want(200).Text("data.room.seedHash")
	for _, url := range []string{path + "/record", path, "/matches/" + filepath.Base(path), "/s/" + filepath.Base(path) + "?move=2"} {
		assert.Contains(t, runTool(t, "verify", home.URL+url).ok(), "the seed matches its hash, "+seedHash)
	}
	assert.Regexp(t, `(?s)^\[Event .*\[White "ada"\].*\n\n1\. f3 e5 2\. g4 Qh4# 0-1\n\n$`, runTool(t, "verify", "--pgn", home.URL+path).ok())

	record := []byte(ada.Get(path + "/record").Want(200))
	var indented bytes.Buffer
	require.NoError(t, json.Indent(&indented, record, "", "  "))
	asPowerShellSavesIt, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(indented.Bytes())
	require.NoError(t, err)
	verifyBytes(t, asPowerShellSavesIt).ok()

	verifyBytes(t, bytes.Replace(record, []byte(`"san":"g4"`), []byte(`"san":"g3"`), 1)).
		fails(1, `the record fails at event 10, at payload.san: the record has "g3", but the rules give "g4"`)
	verifyBytes(t, record[:len(record)/2]).fails(1, "the JSON is not valid")
	verifyBytes(t, []byte(ada.Get(path).Want(200))).fails(1, "it is no match record")
	runTool(t, "verify", home.URL+"/lobby").fails(1, "it is a web page")
	runTool(t, "verify", filepath.Join(t.TempDir(), "absent.json")).fails(1, "no such file")
}

func TestVerifyChecksEveryFileAndNamesThoseThatFail(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	runTool(t, "match", "tic_tac_toe", "random", "random", "-n", "3", "--records", folder).ok()
	files, err := filepath.Glob(filepath.Join(folder, "*.json"))
	require.NoError(t, err)
	assert.Contains(t, runTool(t, "verify", filepath.Join(folder, "*.json")).ok(), "all 3 records")

	require.NoError(t, os.WriteFile(files[0], []byte("{"), 0o600))
	tool := runTool(t, append([]string{"verify"}, files...)...)
	tool.fails(1, files[0]+": cannot read")
	assert.Equal(t, 1, strings.Count(tool.stderr.String(), files[0]))
	tool.fails(1, "1 of 3 records did not pass")
	assert.Contains(t, tool.stdout, "ok: "+files[2])
}
