package neterr_test

import (
	"net"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/lib/neterr"
)

func TestUnixAndWinsockErrorsAreRecognisedAlike(t *testing.T) {
	inUse, forbidden, refused := [3]bool{0: true}, [3]bool{1: true}, [3]bool{2: true}
	for errno, want := range map[syscall.Errno][3]bool{
		syscall.EADDRINUSE: inUse, 10048: inUse,
		syscall.EACCES: forbidden, 10013: forbidden,
		syscall.ECONNREFUSED: refused, 10061: refused, 1225: refused,
		syscall.ECONNRESET: {}, 10054: {},
	} {
		err := &net.OpError{Op: "dial", Err: os.NewSyscallError("connect", errno)}
		assert.Equal(t, want, [3]bool{neterr.IsAddressInUse(err), neterr.IsPermission(err), neterr.IsRefused(err)}, "errno %d", errno)
	}
}
