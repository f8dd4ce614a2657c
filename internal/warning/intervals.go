package warning

import "fmt"

// EmptyInterval says that the test rejects every value of the parameter.
func EmptyInterval(parameter string, limits fmt.Stringer, nearest float64) Warning {
	return newf("nothing_accepted", "the test rejects every value of %s in %v, so the interval is empty: the data "+
		"point beyond %v, and may need differencing or another model", parameter, limits, nearest)
}

// EmptyRegion says that the test rejects every point of a region's grid.
func EmptyRegion() Warning {
	return newf("nothing_accepted", "the test accepts no point of the grid: use a finer one, or a higher level")
}

// EstimateRejected says that an interval does not hold the estimate, since the test rejects that.
func EstimateRejected() Warning {
	return newf("estimate_rejected",
		"the test rejects the estimate itself, so the interval is the nearest piece that it accepts")
}

// OpenAtBound says that one end of an interval is the bound of the parameter.
func OpenAtBound(side, parameter string) Warning {
	return newf("open_end", "the test rejects no value up to the %s bound of %s, so that end is open", side, parameter)
}

// OpenAtEdge says that one end of an interval is the edge of the admissible region.
func OpenAtEdge(side string) Warning {
	return newf("open_end",
		"the test rejects no value up to the %s edge of the admissible region, so that end is open", side)
}

// OpenRegion says that a region reaches the bounds of the parameters or the edge of its grid.
func OpenRegion() Warning {
	return newf("open_end",
		"the region reaches the bounds of the parameters or the edge of the grid, and is open there")
}

// AnotherPiece says that the test also accepts values outside the interval.
func AnotherPiece(parameter string, value float64) Warning {
	return newf("another_piece", "the test also accepts %s = %.3g, beyond this piece, so the interval alone "+
		"covers too seldom: prefer wild-lr", parameter, value)
}
