package warning

import (
	"fmt"
	"strings"

	"github.com/fdinfer/fdinfer/internal/report"
)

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

// EstimateInNoPiece says that no piece of an interval holds the estimate, since the test rejects that.
func EstimateInNoPiece() Warning {
	return newf("estimate_rejected", "the test rejects the estimate itself, so no piece of the interval holds it")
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

// OpenAtFailure says that one end of an interval is where the test can no longer be computed.
func OpenAtFailure(side, reason string) Warning {
	return newf("open_end", "the test rejects no value up to the %s end, and fails beyond it, so that end is "+
		"open: %s", side, reason)
}

// SeveralPieces says that the values that a test accepts fall in pieces, which the ends of the interval enclose.
func SeveralPieces(parameter string, pieces [][2]float64) Warning {
	texts := make([]string, len(pieces))
	for i, piece := range pieces {
		texts[i] = report.Number(piece[0], 4) + " to " + report.Number(piece[1], 4)
	}
	return newf("another_piece", "the values of %s that the test accepts fall in %d pieces (%s), and the ends "+
		"enclose them all", parameter, len(pieces), strings.Join(texts, ", "))
}

// AnotherPiece says that the test also accepts values that a region leaves out.
func AnotherPiece(point fmt.Stringer) Warning {
	return newf("another_piece", "the test also accepts %v, which the region leaves out, so the region alone "+
		"covers too seldom: an interval for each parameter encloses every piece", point)
}
