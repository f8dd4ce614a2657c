package series

// Series is a sequence of values at equal steps of time.
type Series struct {
	// Name is that of its column or its file. It may be empty.
	Name   string
	Values []float64

	// Warnings holds any reason to doubt that the series was read rightly, and
	// WarningCodes a stable code for each.
	Warnings, WarningCodes []string
}
