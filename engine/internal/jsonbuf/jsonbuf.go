// Package jsonbuf lets a built-in game encode a large value by hand, where reflection
// would be much of the cost of a move. A [json.Marshaler] does not help there, because
// encoding/json scans what it returns, which is slower than the reflection was.
//
// Nothing checks what an [Appender] writes, which is why this package is internal. Give
// each one a test that compares it with [json.Marshal].
package jsonbuf

import (
	"encoding/json"
	"slices"
	"strconv"
	"sync"

	"github.com/parlor/parlor/internal/lib/jsonappend"
)

// Appender is a value that encodes itself. A struct that embeds one is one too, and
// must then have its own method if it is given to [Marshal].
type Appender interface {
	// AppendJSON appends exactly what [json.Marshal] would return.
	AppendJSON(b Buffer) Buffer
}

// Buffer is JSON that is being written. Its methods return the longer buffer, as append does.
type Buffer []byte

// Raw appends text as it is.
func (b Buffer) Raw(text string) Buffer { return append(b, text...) }

// Int appends a number.
func (b Buffer) Int(n int) Buffer {
	if 0 <= n && n < 10 {
		return append(b, byte('0'+n))
	}
	return strconv.AppendInt(b, int64(n), 10)
}

// Quoted appends a string.
func (b Buffer) Quoted(s string) Buffer { return jsonappend.String(b, s) }

// Comma appends a comma, unless an object or an array has just been opened.
func (b Buffer) Comma() Buffer {
	if last := b[len(b)-1]; last == '{' || last == '[' {
		return b
	}
	return append(b, ',')
}

// Marshal is [json.Marshal], except that an [Appender] encodes itself.
func Marshal(value any) ([]byte, error) {
	if appender, ok := value.(Appender); ok {
		return build(appender.AppendJSON), nil
	}
	return json.Marshal(value)
}

// MarshalList is [Marshal] for a list that is not empty, whose items may be appenders.
func MarshalList[T any](items []T) ([]byte, error) {
	if _, ok := any(&items[0]).(Appender); !ok {
		return json.Marshal(items)
	}
	return build(func(b Buffer) Buffer {
		b = b.Raw("[")
		for i := range items {
			b = any(&items[i]).(Appender).AppendJSON(b.Comma())
		}
		return b.Raw("]")
	}), nil
}

var scratch = sync.Pool{New: func() any { return new(Buffer) }}

// build writes into a pooled buffer, so that the result takes a single allocation.
func build(write func(Buffer) Buffer) []byte {
	b := scratch.Get().(*Buffer)
	defer scratch.Put(b)
	*b = write((*b)[:0])
	return slices.Clone(*b)
}
