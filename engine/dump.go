package engine

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
)

// dump is a match as JSON.
type dump struct {
	State  json.RawMessage `json:"state"`
	Random []byte          `json:"random"`
	Missed []int           `json:"missed"`
	Absent []int           `json:"absent,omitempty"`
	Result *dumpedResult   `json:"result,omitempty"`
}

// dumpedResult is a Result whose objects keep their bytes when loaded.
type dumpedResult struct {
	Result
	Extra  json.RawMessage `json:"extra,omitempty"`
	Fields json.RawMessage `json:"fields,omitempty"`
}

func (m *match[A]) Dump() (_ []byte, err error) {
	defer contain(&err)
	saved := dump{Missed: m.missed, Absent: m.absent}
	if r := m.status.Result; r != nil {
		saved.Result = &dumpedResult{*r, mustObject(r.Extra), mustObject(r.Fields)}
	}
	if saved.State, err = json.Marshal(m.state); err != nil {
		return nil, err
	}
	if saved.Random, err = m.source.MarshalBinary(); err != nil {
		return nil, err
	}
	return json.Marshal(saved)
}

func (d *definition[A]) Load(data []byte) (_ Match, err error) {
	defer contain(&err)
	m := &match[A]{game: d, state: d.blank(), source: new(rand.ChaCha8)}
	var saved dump
	if err := json.Unmarshal(data, &saved); err != nil {
		return nil, err
	}
	if saved.State == nil || string(saved.State) == "null" || len(saved.Missed) < d.info.MinSeats || len(saved.Missed) > d.info.MaxSeats {
		return nil, errors.New("the dump lacks its state or its seats")
	}
	if err := json.Unmarshal(saved.State, m.state); err != nil {
		return nil, err
	}
	if err := m.source.UnmarshalBinary(saved.Random); err != nil {
		return nil, err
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

// orNil keeps a nil object from becoming an interface that is not nil.
func orNil(object json.RawMessage) any {
	if object == nil {
		return nil
	}
	return object
}
