// Package spreadsheet writes CSV files that a spreadsheet reads as they were meant.
package spreadsheet

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"unicode"
)

// CSV returns the rows as a file. A cell that is a string stays text, whatever a user
// has put in it. An int or a float64 is a number. A nil, a nil *float64 and a number
// that is not finite leave the cell empty. Anything else is text, as [fmt.Sprint] gives it.
func CSV(rows [][]any) []byte {
	var file bytes.Buffer
	writer := csv.NewWriter(&file)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, value := range row {
			cells[i] = format(value)
		}
		_ = writer.Write(cells) // a buffer does not fail
	}
	writer.Flush()
	// Without the byte order mark, Excel reads the file in the machine's code page.
	if bytes.ContainsFunc(file.Bytes(), func(r rune) bool { return r > unicode.MaxASCII }) {
		return append([]byte("\uFEFF"), file.Bytes()...)
	}
	return file.Bytes()
}

func format(value any) string {
	switch value := value.(type) {
	case nil:
		return ""
	case int:
		return strconv.Itoa(value)
	case *float64:
		if value == nil {
			return ""
		}
		return format(*value)
	case float64:
		if math.IsInf(value, 0) || math.IsNaN(value) {
			return ""
		}
		return strconv.FormatFloat(value, 'f', -1, 64)
	default:
		return asText(fmt.Sprint(value))
	}
}

// notText matches what a spreadsheet may take for a formula, a number, a truth
// value or a date: all that does not begin with a letter, and a few that do.
var notText = regexp.MustCompile(`(?i)^(\PL|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/ ]?\d+$)`)

func asText(cell string) string {
	if notText.MatchString(cell) {
		return "'" + cell
	}
	return cell
}
