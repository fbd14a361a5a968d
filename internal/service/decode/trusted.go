package decode

import "encoding/json"

// Trusted decodes JSON that the server itself wrote, such as the payload of an event.
// If the data is damaged, the value lacks what could not be read. That is better than
// a match that cannot be shown at all, and is what a room's own snapshot does.
func Trusted[T any](data []byte) (value T) {
	_ = json.Unmarshal(data, &value)
	return value
}
