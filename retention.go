package parlor

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Retention is the age at which a finished match is deleted. Zero means never.
type Retention time.Duration

// UnmarshalText reads a number of days, such as "30d", a [time.Duration], or "forever".
func (r *Retention) UnmarshalText(data []byte) error {
	text := strings.ToLower(strings.TrimSpace(string(data)))
	if text == "forever" {
		*r = 0
		return nil
	}
	age, err := time.ParseDuration(text)
	if days, ok := strings.CutSuffix(text, "d"); ok && strings.Trim(days, "0123456789.") == "" {
		age, err = parseDays(days)
	}
	// In "6m" somebody may mean months, and what is deleted does not come back.
	if err != nil || age < time.Hour {
		return fmt.Errorf("give an age of at least an hour, such as 30d or 12h, or forever, not %q", data)
	}
	*r = Retention(age)
	return nil
}

// parseDays reads a decimal number of days, for which [time.ParseDuration] has no unit.
func parseDays(number string) (time.Duration, error) {
	const hoursPerDay = 24
	asHours, err := time.ParseDuration(number + "h")
	if asHours > math.MaxInt64/hoursPerDay {
		return 0, strconv.ErrRange
	}
	return asHours * hoursPerDay, err
}
