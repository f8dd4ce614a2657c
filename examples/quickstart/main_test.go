package main

import (
	"bytes"
	"image/png"
	"os"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// The estimate and the statistic are those of the README's first command.
func TestQuickstart(t *testing.T) {
	defer func(args []string) { os.Args = args }(os.Args)
	os.Args = []string{"quickstart", testkit.DataPath(t, "nile_flow.csv")}
	t.Chdir(t.TempDir())
	testkit.Prints(t, func() error { main(); return nil }, "0.4192", "passes its checks", "wild-lr test of d = 0.2", "7.561")
	picture, err := os.ReadFile("fit.png")
	testkit.Must(t, err)
	_, err = png.Decode(bytes.NewReader(picture))
	testkit.Must(t, err)
}
