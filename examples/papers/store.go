package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// result is what is kept of a part.
type result struct {
	series         int
	figures, probe []float64
}

// store holds the result of each part, by its key.
type store map[string]result

var storeHeader = []string{"key", "series", "figures", "probe"}

func readStore(path string) (store, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.FieldsPerRecord = len(storeHeader)
	records, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s := store{}
	for _, record := range records[min(1, len(records)):] {
		if s[record[0]], err = parseResult(record); err != nil {
			return nil, fmt.Errorf("%s: %s: %w", path, record[0], err)
		}
	}
	return s, nil
}

func parseResult(record []string) (r result, err error) {
	if r.series, err = strconv.Atoi(record[1]); err != nil {
		return r, err
	}
	if r.figures, err = parseValues(record[2]); err != nil {
		return r, err
	}
	r.probe, err = parseValues(record[3])
	return r, err
}

func parseValues(text string) (values []float64, err error) {
	for field := range strings.FieldsSeq(text) {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}

// formatValues keeps more digits than any figure shows.
func formatValues(values []float64) string { return strings.Trim(fmt.Sprintf("%.8g", values), "[]") }

// write saves the results of the given parts, and no others. It reads them back, so that
// the page is made from the rounded values that the file holds.
func (s store) write(path string, parts []part) (err error) {
	records := [][]string{storeHeader}
	for _, p := range parts {
		r, ok := s[p.key()]
		if !ok {
			continue
		}
		record := []string{p.key(), strconv.Itoa(r.series), formatValues(r.figures), formatValues(r.probe)}
		records = append(records, record)
		if s[p.key()], err = parseResult(record); err != nil {
			return err
		}
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(records); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o666)
}
