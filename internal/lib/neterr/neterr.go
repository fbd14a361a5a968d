// Package neterr recognises socket errors on every operating system.
//
// On Windows, constants such as [syscall.ECONNREFUSED] are values that Go invented, and no
// socket call returns them. The real codes are listed here. They are far above any Unix
// errno, so they need no build tag and can be tested anywhere.
package neterr

import (
	"errors"
	"io/fs"
	"syscall"
)

const (
	windowsConnectionRefused syscall.Errno = 1225  // ERROR_CONNECTION_REFUSED
	winsockAccessDenied      syscall.Errno = 10013 // WSAEACCES
	winsockAddressInUse      syscall.Errno = 10048 // WSAEADDRINUSE
	winsockConnectionRefused syscall.Errno = 10061 // WSAECONNREFUSED
)

// IsAddressInUse reports whether listening failed because the port is taken.
func IsAddressInUse(err error) bool {
	return errors.Is(err, syscall.EADDRINUSE) || errors.Is(err, winsockAddressInUse)
}

// IsPermission reports whether the system forbade the use of a port.
func IsPermission(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, winsockAccessDenied)
}

// IsRefused reports whether dialling failed because nothing listens at the address.
func IsRefused(err error) bool {
	return errors.Is(err, syscall.ECONNREFUSED) || errors.Is(err, winsockConnectionRefused) || errors.Is(err, windowsConnectionRefused)
}
