package room

import (
	"strconv"

	"github.com/parlor/parlor/internal/lib/rawjson"
	"github.com/parlor/parlor/wsproto"
)

// readTurnStarted returns the fields of a turn_started that a room's state shows. A bot in
// this process takes a snapshot at each turn, so they are read by hand, as they were
// written. A damaged field is left zero.
func readTurnStarted(e *event) (turn wsproto.TurnStarted) {
	for name, value := range rawjson.Fields(e.public.withoutView()) {
		switch string(name) {
		case "seats":
			turn.Seats = readList(value, readInt)
		case "phase":
			turn.Phase = rawjson.Text(value)
		case "deadline":
			_ = turn.Deadline.UnmarshalJSON(value)
		case "clocks":
			turn.Clocks = readList(value, readSeconds)
		case "sides":
			turn.Sides = readList(value, readSide)
		}
	}
	return turn
}

func readList[T any](array []byte, readItem func([]byte) T) []T {
	elements := rawjson.Elements(array)
	items := make([]T, len(elements))
	for i, element := range elements {
		items[i] = readItem(element)
	}
	return items
}

func readInt(value []byte) int {
	n, _ := strconv.Atoi(string(value))
	return n
}

func readSeconds(value []byte) wsproto.Seconds {
	seconds, _ := strconv.ParseFloat(string(value), 64)
	return wsproto.Seconds(seconds)
}

func readSide(object []byte) wsproto.Side {
	field := func(name string) string { return rawjson.Text(rawjson.Field(object, name)) }
	return wsproto.Side{Stone: field("stone"), Color: field("color"), Role: field("role")}
}
