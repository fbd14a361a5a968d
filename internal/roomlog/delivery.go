package roomlog

// Delivery is what a room pushes to a subscriber after a commit.
type Delivery struct {
	// Frames are encoded events. They must not be changed.
	Frames [][]byte
	// Shared reports that many subscribers may get the same Frames, and that all may keep
	// them. Otherwise their memory is reused once the delivery is over.
	Shared bool
	// Last reports that the subscription is over.
	Last bool
	// Err is set, with Last, if the database has lost events that the subscriber was
	// sent. Its client must drop what it knows of the room and read it again.
	Err error
}
