package keyring_test

import (
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/cli/keyring"
)

func open(t *testing.T, root, server, name string) *keyring.Slot {
	address, err := url.Parse(server)
	require.NoError(t, err)
	slot, err := keyring.Open(root, address, name)
	require.NoError(t, err)
	t.Cleanup(slot.Release)
	return slot
}

func TestKeyIsKeptByServerAndName(t *testing.T) {
	root := t.TempDir()
	slot := open(t, root, "http://127.0.0.1:3000", "Ada")
	require.NoError(t, slot.Replace(func(name string) (string, error) { return "key of " + name, nil }))
	require.Error(t, slot.Replace(func(string) (string, error) { return "", errors.New("refused") }))

	for slot, want := range map[[2]string]string{
		{"http://localhost:3000", "ada"}:  "key of Ada",
		{"http://127.0.0.1:3000", "bob"}:  "",
		{"http://127.0.0.1:3001", "ada"}:  "",
		{"https://127.0.0.1:3000", "ada"}: "",
	} {
		key, err := open(t, root, slot[0], slot[1]).Key()
		require.NoError(t, err)
		assert.Equal(t, want, key, slot)
	}
	for _, path := range []string{slot.Path, filepath.Dir(slot.Path)} {
		info, err := os.Stat(path)
		require.NoError(t, err)
		assert.Zero(t, info.Mode().Perm()&0o077, path)
	}
	assert.Equal(t, filepath.Dir(slot.Path), filepath.Dir(open(t, root, "http://127.0.0.1:3000", "/../../x").Path))
}

func TestNamelessBotsThatRunTogetherGetASlotEach(t *testing.T) {
	root := t.TempDir()
	first, second := open(t, root, "http://a", ""), open(t, root, "http://a", "")
	assert.NotEqual(t, first.Path, second.Path)
	first.Release()
	assert.Equal(t, first.Path, open(t, root, "http://a", "").Path)
}
