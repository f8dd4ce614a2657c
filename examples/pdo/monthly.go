package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The years of the paper, and NOAA's code for a missing month.
const (
	firstYear, lastYear = 1920, 2022
	missing             = 99.99
)

// annualMeans averages the months of each year. The text has two lines of headings,
// and then a year and its twelve months on each line.
func annualMeans(text string) ([]float64, error) {
	var means []float64
	for i, line := range strings.Split(text, "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || fields[0] != strconv.Itoa(firstYear+len(means)) {
			continue
		}
		if len(fields) != 13 {
			return nil, fmt.Errorf("line %d has %d months, and needs 12", i+1, len(fields)-1)
		}
		var sum float64
		for month, field := range fields[1:] {
			x, err := strconv.ParseFloat(field, 64)
			if err != nil || !(math.Abs(x) < missing) {
				return nil, fmt.Errorf("line %d: month %d of %s is missing or not a number: %q", i+1, month+1, fields[0], field)
			}
			sum += x
		}
		if means = append(means, sum/12); len(means) > lastYear-firstYear {
			return means, nil
		}
	}
	return nil, fmt.Errorf("the year %d is not in the file: download it from %s", firstYear+len(means), source)
}
