package staticfile_test

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/lib/staticfile"
)

var text = strings.Repeat("0123456789", 100)

// get takes the names and values of headers, alternating.
func get(file *staticfile.File, headers ...string) *httptest.ResponseRecorder {
	request, reply := httptest.NewRequest(http.MethodGet, "/", nil), httptest.NewRecorder()
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Add(pair[0], pair[1])
	}
	file.ServeHTTP(reply, request)
	return reply
}

func TestAFileIsCompressedOnlyForAClientThatAcceptsIt(t *testing.T) {
	file := staticfile.New([]byte(text), "text/plain")
	for accepted, want := range map[string]string{
		"gzip": "gzip", "br, GZIP ; q=0.5": "gzip", "": "", "br": "", "gzip;q=0": "", "gzip;q=x": "", "notgzip": "",
	} {
		reply := get(file, "Accept-Encoding", accepted)
		require.Equal(t, want, reply.Header().Get("Content-Encoding"), accepted)
		assert.Equal(t, "Accept-Encoding", reply.Header().Get("Vary"))
		body := io.Reader(reply.Body)
		if want == "gzip" {
			unpacked, err := gzip.NewReader(body)
			require.NoError(t, err)
			body = unpacked
		}
		content, err := io.ReadAll(body)
		require.NoError(t, err)
		assert.Equal(t, text, string(content))
	}
	assert.Equal(t, "tiny", get(staticfile.New([]byte("tiny"), "text/plain"), "Accept-Encoding", "gzip").Body.String())
}

func TestEachEncodingHasItsOwnETagAndRangesAreOfThePlainFile(t *testing.T) {
	file := staticfile.New([]byte(text), "text/plain")
	plain, packed := get(file).Header().Get("ETag"), get(file, "Accept-Encoding", "gzip").Header().Get("ETag")
	assert.Equal(t, http.StatusNotModified, get(file, "If-None-Match", plain).Code)
	assert.Equal(t, http.StatusNotModified, get(file, "If-None-Match", packed, "Accept-Encoding", "gzip").Code)
	assert.Equal(t, http.StatusOK, get(file, "If-None-Match", packed).Code)

	part := get(file, "Range", "bytes=2-4", "Accept-Encoding", "gzip")
	assert.Equal(t, "234", part.Body.String())
	assert.Empty(t, part.Header().Get("Content-Encoding"))
	resumed := get(file, "Range", "bytes=2-4", "If-Range", packed, "Accept-Encoding", "gzip")
	assert.Equal(t, text, resumed.Body.String(), "a compressed download cannot be continued with plain bytes")
}

func TestManyRangesCannotMakeAReplyLargerThanTheFile(t *testing.T) {
	reply := get(staticfile.New([]byte(text), "text/plain"), "Range", "bytes=0-0"+strings.Repeat(",0-0", len(text)-1))
	assert.Equal(t, http.StatusOK, reply.Code)
	assert.Equal(t, len(text), reply.Body.Len())
}

// FuzzAcceptEncoding compares the choice of an encoding with the grammar of RFC 9110, section 12.5.3.
func FuzzAcceptEncoding(f *testing.F) {
	for _, accepted := range []string{"gzip", "br, GZIP ; q=0.5", "gzip;q=0.000", "gzip;q=1.0,gzip;q=0", "x-gzip,*"} {
		f.Add(accepted)
	}
	file := staticfile.New([]byte(text), "text/plain")
	firstGzip := regexp.MustCompile(`(?i)(?:^|,)[ \t]*gzip[ \t]*(;[^,]*)?(?:,|$)`)
	validWeight := regexp.MustCompile(`^(;[ \t]*[qQ]=(0(\.\d{0,3})?|1(\.0{0,3})?)[ \t]*)?$`)
	f.Fuzz(func(t *testing.T, accepted string) {
		reply := get(file, "Accept-Encoding", accepted)
		isPlain := reply.Header().Get("Content-Encoding") == ""
		require.Equal(t, isPlain, reply.Body.String() == text)
		if strings.ContainsFunc(accepted, func(r rune) bool { return r != '\t' && (r < ' ' || r > '~') }) {
			return // the grammar has no such character
		}
		entry := firstGzip.FindStringSubmatch(accepted)
		switch {
		case entry == nil:
			assert.True(t, isPlain)
		case validWeight.MatchString(entry[1]):
			isZero := entry[1] != "" && !strings.ContainsAny(entry[1], "123456789")
			assert.Equal(t, isZero, isPlain)
		}
	})
}
