// Fdinfer fits and tests spectral models of the series in a file.
//
// Usage:
//
//	fdinfer VERB FILE [flags]
//
// FILE may be - for standard input. Run fdinfer help for the verbs, and
// fdinfer VERB --help for the flags of one. The exit status is 0, or 1 for bad
// data, or 2 for bad usage.
package main

import (
	"context"
	"os"

	"github.com/fdinfer/fdinfer/cmd/fdinfer/internal/cli"
)

func main() {
	os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
