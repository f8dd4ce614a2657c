package fdinfer_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// layers lists the folders from the top down. The first that matches is a file's layer.
var layers = []string{"cmd/", "examples/", "bench/", "internal/app/", "testing/", "empirical/", "orthogonal/", "saddlepoint/", "whittle/", "spectral/", "periodogram/", "series/", "internal/"}

func layerOf(path string) int {
	return slices.IndexFunc(layers, func(folder string) bool { return strings.HasPrefix(path+"/", folder) })
}

// mayImport reports whether the file at path may import a package.
func mayImport(path, imported string) bool {
	if own, ok := strings.CutPrefix(imported, "github.com/fdinfer/fdinfer/"); ok {
		return layerOf(own) >= layerOf(path)
	}
	host, _, _ := strings.Cut(imported, "/")
	standard, program := !strings.Contains(host, "."), layerOf(path) <= layerOf("internal/app")
	return imported != "C" && (standard || program || strings.HasPrefix(imported, "gonum.org/v1/gonum/") || imported == "golang.org/x/sys/cpu")
}

func TestImportsGoDownTheLayers(t *testing.T) {
	checked := 0
	testkit.Must(t, filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		path = filepath.ToSlash(path)
		switch {
		case err != nil:
			return err
		case path == "internal/testkit" || path == "internal/vec/gen": // neither is part of a build
			return fs.SkipDir
		case entry.IsDir() || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") || path == "doc.go":
			return nil
		case layerOf(path) < 0:
			t.Errorf("%s is in no layer", path)
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if checked++; !mayImport(path, strings.Trim(spec.Path.Value, `"`)) {
				t.Errorf("%s may not import %s", path, spec.Path.Value)
			}
		}
		return nil
	}))
	if checked == 0 || mayImport("spectral/model.go", "github.com/fdinfer/fdinfer/whittle") || mayImport("whittle/fit.go", "gonum.org/v1/plot") {
		t.Error("the check would pass anything")
	}
}
