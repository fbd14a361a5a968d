package engine

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
)

// dump is the JSON form of a match, which Dump writes and Load reads.
type dump struct {
	State  json.RawMessage `json:"state"`
	Random []byte          `json:"random"`
	Missed []int           `json:"missed"`
	Absent []int           `json:"absent,omitempty"`
	Result *dumpedResult   `json:"result,omitempty"`
}

// dumpedResult is a Result with Extra and Fields as raw JSON. Decoding them into
// maps would reorder their keys and round large numbers.
type dumpedResult struct {
	Result
	Extra  json.RawMessage `json:"extra,omitempty"`
	Fields json.RawMessage `json:"fields,omitempty"`
}

func (m *match[A]) Dump() (_ []byte, err error) {
	defer recoverAsError(&err)
	saved := dump{Missed: m.missed, Absent: m.absent}
	if r := m.status.Result; r != nil {
		saved.Result = &dumpedResult{*r, mustObject(r.Extra), mustObject(r.Fields)}
	}
	saved.State, err = json.Marshal(m.state)
	if err != nil {
		return nil, fmt.Errorf("encoding the state: %w", err)
	}
	saved.Random, err = m.source.MarshalBinary()
	if err != nil {
		return nil, fmt.Errorf("encoding the random source: %w", err)
	}
	return json.Marshal(saved)
}

func (d *definition[A]) Load(data []byte) (_ Match, err error) {
	defer recoverAsError(&err)
	m := &match[A]{game: d, state: d.blank(), source: new(rand.ChaCha8)}
	var saved dump
	if err := json.Unmarshal(data, &saved); err != nil {
		return nil, fmt.Errorf("decoding the dump: %w", err)
	}
	if saved.State == nil || string(saved.State) == "null" || len(saved.Missed) < d.info.MinSeats || len(saved.Missed) > d.info.MaxSeats {
		return nil, errors.New("the dump lacks its state or its seats")
	}
	// Errors from the state's own decoding and validation are not wrapped: a game may
	// give them a code, which callers read.
	if err := json.Unmarshal(saved.State, m.state); err != nil {
		return nil, err
	}
	if err := m.source.UnmarshalBinary(saved.Random); err != nil {
		return nil, fmt.Errorf("decoding the random source: %w", err)
	}
	if validator, ok := m.state.(Validator); ok {
		if err := validator.Validate(); err != nil {
			return nil, err
		}
	}
	m.missed, m.absent = saved.Missed, saved.Absent
	if r := saved.Result; r != nil {
		r.Result.Extra, r.Result.Fields = orNil(r.Extra), orNil(r.Fields)
		m.status.Result = &r.Result
	}
	m.refreshStatus()
	return m, nil
}

// orNil converts object to an interface value that is nil if object is. A plain
// conversion would give a non-nil interface that holds a nil slice.
func orNil(object json.RawMessage) any {
	if object == nil {
		return nil
	}
	return object
}
