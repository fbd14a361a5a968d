// Package staticfile serves public content that never changes, from memory.
package staticfile

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/klauspost/compress/gzip"
)

// File is content that is served with an ETag and revalidated on every use. It is
// compressed once, when a client first accepts that. It is safe for concurrent use.
type File struct {
	contentType string
	plain       representation
	gzipped     func() representation
}

// representation is one encoding of a file. Each has an ETag of its own, so that a cache
// never takes a range of one for a range of the other.
type representation struct {
	content        []byte
	encoding, etag string
}

func represent(content []byte, encoding string) representation {
	return representation{content, encoding, fmt.Sprintf(`"%.12x"`, sha256.Sum256(content))}
}

// New returns a file, which keeps content.
func New(content []byte, contentType string) *File {
	plain := represent(content, "")
	return &File{contentType, plain, sync.OnceValue(func() representation {
		if contentType == "image/png" {
			return plain // it is compressed already
		}
		var packed bytes.Buffer
		// The level is valid, and a bytes.Buffer takes every write, so nothing here fails.
		w, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression)
		_, _ = w.Write(content)
		_ = w.Close()
		if packed.Len() >= len(content) {
			return plain
		}
		return represent(packed.Bytes(), "gzip")
	})}
}

// ServeHTTP answers conditional requests too. A Range is always one of the plain content.
// Pages of any origin may read the file.
func (f *File) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if strings.Contains(r.Header.Get("Range"), ",") {
		// Each of several ranges would get headers of its own, which can make the reply a
		// hundred times as large as the file. A server is free to send the whole file instead.
		r = r.Clone(r.Context())
		r.Header.Del("Range")
	}
	chosen := f.plain
	if acceptsGzip(r) && r.Header.Get("Range") == "" {
		chosen = f.gzipped()
	}
	header := w.Header()
	header.Set("Content-Type", f.contentType)
	header.Set("Access-Control-Allow-Origin", "*")
	header.Set("Cache-Control", "no-cache")
	header.Set("ETag", chosen.etag)
	header.Add("Vary", "Accept-Encoding")
	if chosen.encoding != "" {
		header.Set("Content-Encoding", chosen.encoding)
	}
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(chosen.content))
}

// acceptsGzip reports whether the request names gzip, with a weight above zero if any.
func acceptsGzip(r *http.Request) bool {
	accepted := strings.ToLower(strings.Join(r.Header.Values("Accept-Encoding"), ","))
	for entry := range strings.SplitSeq(accepted, ",") {
		coding, parameter, hasWeight := strings.Cut(entry, ";")
		if strings.TrimSpace(coding) != "gzip" {
			continue
		}
		weight, err := strconv.ParseFloat(strings.TrimPrefix(strings.TrimSpace(parameter), "q="), 64)
		return !hasWeight || err == nil && weight > 0
	}
	return false
}
