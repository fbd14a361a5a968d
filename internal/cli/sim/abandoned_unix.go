//go:build unix

package sim

import (
	"errors"
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// Abandoned returns a channel that is closed once output is a pipe or a socket that
// nobody can read any more, as when the calling program has been killed. The end of the
// input does not show that, since a caller may close it and then wait for the answers.
func Abandoned(output io.Writer) <-chan struct{} {
	file, ok := output.(*os.File)
	if !ok {
		return nil
	}
	// Errors and hang-ups are reported even though no event is asked for.
	watched := []unix.PollFd{{Fd: int32(file.Fd())}}
	abandoned := make(chan struct{})
	go func() {
		_, err := unix.Poll(watched, -1)
		for errors.Is(err, unix.EINTR) {
			_, err = unix.Poll(watched, -1)
		}
		if watched[0].Revents&(unix.POLLERR|unix.POLLHUP) != 0 {
			close(abandoned)
		}
	}()
	return abandoned
}
