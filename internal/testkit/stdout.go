package testkit

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Prints checks that a program succeeds, and writes each of the texts to standard
// output. It serves the examples whose data may be absent, since an Example
// function cannot be skipped.
func Prints(tb testing.TB, program func() error, texts ...string) {
	tb.Helper()
	file, err := os.Create(filepath.Join(tb.TempDir(), "stdout"))
	Must(tb, err)
	saved := os.Stdout
	os.Stdout = file
	err = program()
	os.Stdout = saved
	Must(tb, file.Close())
	Must(tb, err)
	output, err := os.ReadFile(file.Name())
	Must(tb, err)
	for _, text := range texts {
		if !strings.Contains(string(output), text) {
			tb.Errorf("%q is not in the output:\n%s", text, output)
		}
	}
}
