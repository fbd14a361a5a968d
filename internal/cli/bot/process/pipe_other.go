//go:build !linux

package process

import (
	"io"
	"os"
)

// Only Linux has the shortcuts of pipe_linux.go.

func newPipeReader(pipe *os.File) io.Reader { return pipe }

func stopBlocking(*os.File) bool { return false }

func writeWhatFits(*os.File, []byte) int { return 0 }
