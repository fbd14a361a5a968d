package room

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/wsproto"
)

func TestAReaderDoesNotWaitForEverForABusyArchive(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		busy, began := newArchive(nil), time.Now()
		for range maxUnpacking {
			busy.unpacking <- struct{}{}
		}
		_, err := busy.feed(t.Context(), "any")
		assert.Equal(t, wsproto.CodeStorageUnavailable, wsproto.CodeOf(err))
		assert.Equal(t, unpackingPatience, time.Since(began))
	})
}
