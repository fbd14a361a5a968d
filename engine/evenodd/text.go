package evenodd

import (
	_ "embed" // for the rules
	"fmt"
	"strings"

	"github.com/parlor/parlor/engine"
)

//go:embed rules.md
var rules string

// seen is the public view together with a seat's own.
type seen struct {
	view
	Choice *string `json:"choice"`
}

func describe(v seen, viewer engine.Viewer) string {
	var text strings.Builder
	for seat, chosen := range v.Chosen {
		choice := v.Choices[seat]
		if seat == viewer.Seat {
			choice = v.Choice
		}
		switch {
		case choice != nil:
			fmt.Fprintf(&text, "%s chose %s.\n", viewer.Name(seat), *choice)
		case chosen:
			fmt.Fprintf(&text, "%s has chosen in secret.\n", viewer.Name(seat))
		default:
			fmt.Fprintf(&text, "%s has not chosen.\n", viewer.Name(seat))
		}
	}
	if v.DrawnNumber == nil {
		return text.String() + "No number has been drawn."
	}
	return text.String() + fmt.Sprintf("The number is %d, which is %s.", *v.DrawnNumber, *v.Parity)
}

func writeMove(_ struct{}, _ []action, a action) string { return a.Choice }

func narrate(name string, m miss, viewer engine.Viewer) string {
	switch {
	case name != "choice_missed":
		return ""
	case m.WillRetry:
		return fmt.Sprintf("%s did not choose in time, and gets retry %d of %d", viewer.Name(m.MissedSeat), m.RetryCount, m.MaxRetries)
	default:
		return viewer.Name(m.MissedSeat) + " did not choose in time"
	}
}
