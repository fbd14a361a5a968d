package wsproto

import "time"

// Time is a time on the wire: RFC 3339 in UTC with milliseconds, or null if zero.
type Time struct{ time.Time }

// TimeOf returns t as the wire would carry it.
func TimeOf(t time.Time) Time { return Time{t.UTC().Truncate(time.Millisecond)} }

// MarshalJSON implements [encoding/json.Marshaler].
func (t Time) MarshalJSON() ([]byte, error) { return t.appendJSON(make([]byte, 0, 26)), nil }

func (t Time) appendJSON(b []byte) []byte {
	if t.IsZero() {
		return append(b, "null"...)
	}
	// time.RFC3339 has a fast path in package time but no fraction, and RFC3339Nano
	// drops trailing zeros. So the milliseconds are added by hand.
	b = t.UTC().AppendFormat(append(b, '"'), time.RFC3339)
	ms := t.Nanosecond() / 1e6
	return append(b[:len(b)-1], '.', byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10), 'Z', '"')
}

// Seconds is a duration on the wire. It may be a fraction.
type Seconds float64

// SecondsOf returns d as the wire would carry it.
func SecondsOf(d time.Duration) Seconds { return Seconds(d.Milliseconds()) / 1000 }

// Duration returns s to the nearest millisecond.
func (s Seconds) Duration() time.Duration { return time.Duration(s*1000+0.5) * time.Millisecond }
