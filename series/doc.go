// Package series holds a time series, and says how it is prepared for analysis.
//
// A [Series] is what [github.com/fdinfer/fdinfer/series/table] reads from a file. The
// other packages take its Values, so a program with numbers of its own needs neither.
//
// A [Preparation] records what is done to the values before they are transformed. A
// periodogram carries it, so that a bootstrap prepares each replicate as the data were
// prepared, and a forecast puts back what was taken out.
package series
