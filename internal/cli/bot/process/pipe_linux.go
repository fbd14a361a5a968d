package process

import (
	"io"
	"os"
	"syscall"
	"unsafe"
)

// An ordinary read or write tells Go's scheduler that it may block. In a process that was
// idle, as one is while its bot thinks, that wakes the runtime's monitor thread, which
// costs several times what the call does. These pipes never block, so they are read and
// written with raw calls. Waiting is still left to the runtime's poller.

// rawReader reads a pipe from [os.Pipe] that no other process has been given.
type rawReader struct{ pipe syscall.RawConn }

func newPipeReader(pipe *os.File) io.Reader {
	conn, _ := pipe.SyscallConn() // it fails only for a nil file
	return rawReader{conn}
}

func (r rawReader) Read(buffer []byte) (count int, err error) {
	var errno syscall.Errno
	err = r.pipe.Read(func(fd uintptr) (done bool) {
		count, errno = transfer(syscall.SYS_READ, fd, buffer)
		return errno != syscall.EAGAIN
	})
	switch {
	case err != nil:
		return 0, err
	case errno != 0:
		return 0, errno
	case count == 0 && len(buffer) > 0:
		return 0, io.EOF
	}
	return count, nil
}

// stopBlocking readies a pipe for [writeWhatFits], and reports whether it could. Handing the
// pipe to another process has made it block.
func stopBlocking(pipe *os.File) (stopped bool) {
	conn, _ := pipe.SyscallConn() // it fails only for a nil file
	_ = conn.Control(func(fd uintptr) { stopped = syscall.SetNonblock(int(fd), true) == nil })
	return stopped
}

// writeWhatFits writes as much as the pipe takes without waiting, and returns how much that was.
func writeWhatFits(pipe *os.File, data []byte) (count int) {
	conn, _ := pipe.SyscallConn() // it fails only for a nil file
	// A closed pipe takes nothing, and the caller's ordinary write of the rest meets the error.
	_ = conn.Control(func(fd uintptr) { count, _ = transfer(syscall.SYS_WRITE, fd, data) })
	return count
}

// transfer makes the system call read or write, on a descriptor that does not block.
func transfer(call, fd uintptr, data []byte) (int, syscall.Errno) {
	count, _, errno := syscall.RawSyscall(call, fd, uintptr(unsafe.Pointer(unsafe.SliceData(data))), uintptr(len(data)))
	if errno != 0 {
		return 0, errno
	}
	return int(count), 0
}
