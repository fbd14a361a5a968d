package roomlog

import "context"

// Discard is a [Log] that accepts every write and stores nothing. It is for a hub whose few
// rooms are read only through their feeds. Such a hub does not encode what it would write.
type Discard struct{}

// Append implements [Log].
func (Discard) Append(_ Update, done func(error)) { done(nil) }

// Finish implements [Log].
func (Discard) Finish(_ Ending, done func(error)) { done(nil) }

// Live implements [Log].
func (Discard) Live(context.Context) (map[string][]byte, error) { return nil, nil }

// Archive implements [Log].
func (Discard) Archive(context.Context, string) ([]byte, error) { return nil, ErrNotStored }
