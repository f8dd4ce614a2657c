package compat_test

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

var record = flag.Bool("record", false, "write the stored files; see README.md")

func read(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	testkit.Must(t, err)
	return data
}

// readLines returns the JSON value on each line of a stored file.
func readLines[T any](t *testing.T, name string) (values []T) {
	t.Helper()
	for line := range bytes.Lines(read(t, name)) {
		values = append(values, parse[T](t, line))
	}
	if len(values) == 0 {
		t.Fatalf("%s is empty", name)
	}
	return values
}

func commandLines(t *testing.T) []string {
	t.Helper()
	return strings.Split(strings.TrimSpace(string(read(t, "commands.txt"))), "\n")
}

func TestRecord(t *testing.T) {
	if !*record {
		t.Skip("only the release records; see README.md")
	}
	write := func(name string, data []byte) {
		testkit.Must(t, os.WriteFile(filepath.Join("testdata", name), data, 0o644))
	}
	c := build(t)
	series, _ := c.output(t, simulation)
	write("simulated.csv", series)
	series, _ = c.output(t, simulation+" --json")
	write("simulated.json", series)

	var runs, stored bytes.Buffer
	for _, line := range commandLines(t) {
		runs.Write(append(marshal(t, c.run(t, line)), '\n'))
	}
	write("commands.jsonl", runs.Bytes())
	for _, r := range results(t) {
		stored.Write(append(marshal(t, r), '\n'))
	}
	write("results.jsonl", stored.Bytes())
}
