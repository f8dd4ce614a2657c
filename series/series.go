package series

// Series is a sequence of values at equal steps of time.
type Series struct {
	// Name is that of its column or its file. It may be empty.
	Name   string
	Values []float64

	// Lines, unless nil, holds the line of the file on which each value stands, for messages.
	Lines []int
	// Period is the number of values in a season, if the times show one: 12 for months, 4 for
	// quarters, 7 for days, 5 for working days and 24 for hours. Otherwise it is 0.
	Period int

	// Warnings holds any reason to doubt that the series was read rightly, and
	// WarningCodes a stable code for each.
	Warnings, WarningCodes []string
}
