package reversiv1

import (
	"slices"
	"strings"
	"time"
)

// stamp is a time as this API writes it: in the server's zone, rounded down to the
// second, or null.
type stamp = *string

func (a *api) stamp(t time.Time) stamp {
	if t.IsZero() {
		return nil
	}
	return new(t.In(a.Location).Format(time.DateTime))
}

var (
	separators = strings.NewReplacer("/", "-", "T", " ")
	// Each begins with the year, so none can mistake a day for a month.
	wallLayouts = []string{"2006-1-2 15:04:05", "2006-1-2 15:04"}
	zoneLayouts = []string{"Z07:00", " Z07:00", "Z0700", " Z0700"}
)

// parseTime reads scheduled_at. It refuses whatever could mean two moments.
func parseTime(text string, location *time.Location) (time.Time, error) {
	tidy := strings.Join(strings.Fields(separators.Replace(strings.ToUpper(text))), " ")
	for _, layout := range wallLayouts {
		for _, zone := range zoneLayouts {
			if t, err := time.Parse(layout+zone, tidy); err == nil {
				return t, nil
			}
		}
		wall, err := time.Parse(layout, tidy)
		if err != nil {
			continue
		}
		if moments := momentsOf(wall, location); len(moments) == 1 {
			return moments[0], nil
		}
		return time.Time{}, badRequest("scheduled_at %.40q is skipped or repeated by a change of the clocks in %s; "+
			"add an offset, as in YYYY-MM-DD HH:MM:SS+01:00", text, location)
	}
	return time.Time{}, badRequest("scheduled_at must be a date and time of the form YYYY-MM-DD HH:MM:SS, such as %q, not %.40q",
		time.Now().In(location).Format(time.DateTime), text)
}

// momentsOf lists the moments at which a zone's clocks show what wall shows in UTC.
func momentsOf(wall time.Time, location *time.Location) (moments []time.Time) {
	for _, nearby := range []time.Time{wall.AddDate(0, 0, -1), wall.AddDate(0, 0, 1)} {
		_, offset := nearby.In(location).Zone()
		moment := wall.Add(-time.Duration(offset) * time.Second)
		if _, actual := moment.In(location).Zone(); actual == offset {
			moments = append(moments, moment)
		}
	}
	return slices.CompactFunc(moments, time.Time.Equal)
}
