package gateway

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/service/access"
)

func TestAStalledSocketHoldsLittleMoreMemoryThanItsUnsentBytes(t *testing.T) {
	const largeBytes, rounds = 32 << 10, 100
	c := &conn{gateway: &Gateway{limits: access.Limits{UnsentBytes: 1 << 20}}}
	c.out.draining = true // its writer is stuck
	for range rounds {
		copyBuffers.Put(bytes.NewBuffer(make([]byte, 0, largeBytes))) // as another socket's large view leaves it
		c.sendCopies([]byte("own"))
		c.enqueue(outgoing{shared: [][]byte{[]byte("shared")}})
	}

	var held int
	var copied []byte
	for _, item := range c.out.queue {
		if item.copied != nil {
			held += item.copied.Cap()
			copied = append(copied, item.copied.Bytes()...)
		}
	}
	assert.Less(t, held, largeBytes)
	assert.Equal(t, bytes.Repeat([]byte("\x81\x03own"), rounds), copied)
	assert.EqualValues(t, len(copied)+rounds*len("shared"), c.out.unsent.Load())
}
