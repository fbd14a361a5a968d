package series

import (
	"encoding/json"
	"fmt"
)

// CurrentGame returns the dump of the game that is being played, given that of a series,
// and the inner seat of a room seat in it.
func CurrentGame(data []byte, seat int) (_ []byte, innerSeat int, _ error) {
	var saved dump
	if err := json.Unmarshal(data, &saved); err != nil {
		return nil, 0, fmt.Errorf("decoding the dump of a series: %w", err)
	}
	return saved.Inner, seatingOf(saved.Number).seat(seat), nil
}
