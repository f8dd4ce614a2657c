package warning

import "fmt"

// TrimmedStart says that missing values were dropped from the start of a column.
func TrimmedStart(count, line int) Warning {
	return newf("missing_trimmed", "missing values are trimmed from the start: %d, before line %d", count, line)
}

// TrimmedEnd says that missing values were dropped from the end of a column.
func TrimmedEnd(count, line int) Warning {
	return newf("missing_trimmed", "missing values are trimmed from the end: %d, from line %d", count, line)
}

// TrimmedEnds says that missing values were dropped from the ends of a JSON array.
func TrimmedEnds(start, end int) Warning {
	return newf("missing_trimmed", "missing values are trimmed: %d from the start and %d from the end", start, end)
}

// Gaps says that values are missing inside a series that was read, and are left as gaps.
func Gaps(count, n int, first string, longest int, longestAt string) Warning {
	run := ""
	if longest > 1 {
		run = fmt.Sprintf(", and the longest run, of %d, starts %s", longest, longestAt)
	}
	return newf("gaps_in_file", "missing values are left as gaps: %d of %d; the first is %s%s", count, n, first, run)
}

// BlankLineGap says that a blank line was taken for a missing value.
func BlankLineGap(line int) Warning {
	return newf("blank_line_gap",
		"line %d is blank, and is taken for a gap: give --ignore-blank-lines if blank lines mean nothing", line)
}

// PossibleHolidays says that the gaps in a series of working days may be holidays, on which no value is missing.
func PossibleHolidays() Warning {
	return newf("possible_holidays", "working days without a value are taken for gaps: if they are holidays that "+
		"should not count as steps, leave out their rows and give --time none")
}

// MissingCodeOnLine says that a value in a column looks like a code for a missing one.
func MissingCodeOnLine(line int, code float64) Warning {
	return newf("possible_missing_code",
		"line %d has %v, which may be a code for a missing value: if so, give --missing=%[2]v", line, code)
}

// MissingCodeInArray says that a value in a JSON array looks like a code for a missing one.
func MissingCodeInArray(position int, code float64) Warning {
	return newf("possible_missing_code",
		"value %d is %v, which may be a code for a missing value: if so, write null", position, code)
}

// UnreadLine says that the line above the table may be a mistyped row of it.
func UnreadLine(line int, text string) Warning {
	return newf("line_not_read", "line %d, %s, is not read as data: if it should be, mend it", line, text)
}

// Footer says that the last lines of a file were taken for notes or totals.
func Footer(line int, text string) Warning {
	return newf("footer_not_read", "the table is taken to end before line %d, %s", line, text)
}

// UnknownTimes says that the order and the spacing of the rows could not be checked.
func UnknownTimes(columns string) Warning {
	return newf("times_not_checked",
		"the times in column %s are of an unknown form, so their order and spacing are not checked", columns)
}

// Reversed says that the rows ran from the newest to the oldest, and were turned round.
func Reversed() Warning {
	return newf("times_reversed",
		"the time column runs backwards, so the series is reversed: give --time none to take the rows as they stand")
}

// WorkingDays says that the dates skip weekends, so that a step is a working day.
func WorkingDays() Warning {
	return newf("working_days", "the time column has gaps at weekends, so the steps are working days")
}
