package guest

import (
	"slices"
	"unsafe"

	"github.com/parlor/parlor/internal/game/wasm/abi"
)

// The host writes request and reads reply between calls into the plugin. They are
// global so that the garbage collector keeps them meanwhile.
var request, reply []byte

//go:wasmexport parlor_abi
func version() int32 { return abi.Version }

//go:wasmexport parlor_buffer
func buffer(size int32) unsafe.Pointer {
	request = slices.Grow(request[:0], int(size))[:size]
	return unsafe.Pointer(unsafe.SliceData(request))
}

//go:wasmexport parlor_call
func call() uint64 {
	reply = abi.Answer(offered, request)
	return uint64(uintptr(unsafe.Pointer(unsafe.SliceData(reply))))<<32 | uint64(len(reply))
}
