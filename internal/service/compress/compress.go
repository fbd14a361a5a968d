// Package compress compresses the HTTP replies that can hold no secret.
//
// The length of a compressed reply shows how much of it repeats. Somebody who can put text
// into a reply, such as a name or a note, and can see its length on the wire, can so guess a
// secret beside it piece by piece. That is the BREACH attack. Hence no reply is compressed
// unless its route asks for that, and then only for a request that has no credential.
package compress

import (
	"net/http"
	"strings"

	"github.com/klauspost/compress/gzhttp"
	"github.com/klauspost/compress/zstd"

	"github.com/parlor/parlor/internal/service/access"
)

// bytesPerRequest is how much input to the compressor counts as one more request. It takes
// about a millisecond, which is the order of a request that reads the database.
const bytesPerRequest = 256 << 10

// withCompressor uses zstd's default level and not its fastest, which takes as long for a
// match's record and gives a third more bytes. Only a level that does not exist is an error.
var withCompressor, _ = gzhttp.NewWrapper(gzhttp.ZstdCompressionLevel(int(zstd.SpeedDefault)))

// Public returns middleware that compresses successful replies of over a kilobyte, with gzip
// or zstd. It is for a GET route that counts its requests towards a rate limit, and that shows
// a caller without a credential only what anybody may see. A route whose URL is itself a
// secret, as a mailed link is, must not have it.
//
// Requests with a credential, and those for a stream, pass through untouched.
func Public(gate *access.Gate) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		compressing := withCompressor(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			next.ServeHTTP(&meter{ResponseWriter: w, gate: gate, request: r}, r)
		}))
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if hasCredential(r) || strings.Contains(r.Header.Get("Accept"), "text/event-stream") {
				next.ServeHTTP(w, r)
				return
			}
			compressing(w, r)
		})
	}
}

// hasCredential covers every way in which one of the APIs takes a credential in a GET.
func hasCredential(r *http.Request) bool {
	return r.Header.Get("Authorization") != "" || r.Header.Get("X-Agent-Key") != "" || r.URL.Query().Has("token")
}

// meter stands between a handler and the compressor, and charges its work to the caller.
type meter struct {
	http.ResponseWriter
	gate    *access.Gate
	request *http.Request
	// unpaid is the number of bytes that were compressed and have not been charged.
	unpaid int
}

// WriteHeader leaves a refusal plain, since no limit bounds how many of those a caller gets.
func (m *meter) WriteHeader(status int) {
	if status != http.StatusOK {
		m.Header().Set(gzhttp.HeaderNoCompression, "true")
	}
	m.ResponseWriter.WriteHeader(status)
}

func (m *meter) Write(data []byte) (int, error) {
	n, err := m.ResponseWriter.Write(data)
	if m.Header().Get("Content-Encoding") != "" {
		m.unpaid += n
	}
	for ; m.unpaid >= bytesPerRequest; m.unpaid -= bytesPerRequest {
		// This reply is finished even beyond the limit. It is the next ones that are refused.
		_ = m.gate.CountRequest(m.gate.Anonymous(m.request))
	}
	return n, err
}

// Unwrap lets an [http.ResponseController] reach the connection.
func (m *meter) Unwrap() http.ResponseWriter { return m.ResponseWriter }
