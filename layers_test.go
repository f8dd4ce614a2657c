package fdinfer_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

const module = "github.com/fdinfer/fdinfer"

// layer is a folder, with those inside it that are not layers themselves.
type layer struct {
	folder string

	// libraries says that it may use others than those of numericalLibraries.
	libraries bool

	// publicOnly says that it must build when it is copied out of the module.
	publicOnly bool
}

// layers lists the rows of the design from the top down. A folder may import its own row
// and those below. The root is ".".
var layers = [][]layer{
	{{folder: "cmd/fdinfer", libraries: true}},
	{{folder: "bench"}, {folder: "examples/calibration"}, {folder: "examples/papers"}, {folder: "compat"}},
	{{folder: "examples", publicOnly: true}, {folder: "examples/beam", publicOnly: true, libraries: true}},
	{{folder: "job", libraries: true}},
	{{folder: "figure", libraries: true}},
	{{folder: "."}},
	{{folder: "testing"}},
	{{folder: "empirical"}, {folder: "orthogonal"}, {folder: "saddlepoint"}},
	{{folder: "whittle"}},
	{{folder: "spectral"}},
	{{folder: "periodogram"}},
	{{folder: "series"}, {folder: "series/table", libraries: true}},
	{{folder: "internal"}},
}

// numericalLibraries are open to every layer.
var numericalLibraries = []string{"gonum.org/v1/gonum", "github.com/mjibson/go-dsp/window", "golang.org/x/sys/cpu"}

// exempt lists the test helpers and the generator, which are part of no program.
var exempt = []string{"internal/testkit", "internal/vec/gen"}

func within(folder string, parents ...string) bool {
	return slices.ContainsFunc(parents, func(parent string) bool { return strings.HasPrefix(folder+"/", parent+"/") })
}

// layerOf returns the innermost layer that holds a folder, and its row, which is -1 for none.
func layerOf(folder string) (found layer, row int) {
	row = -1
	for i, peers := range layers {
		for _, l := range peers {
			if within(folder, l.folder) && len(l.folder) > len(found.folder) {
				found, row = l, i
			}
		}
	}
	return found, row
}

// objection says why the package in a folder may not import another, or is empty.
func objection(folder, imported string) string {
	from, fromRow := layerOf(folder)
	host, _, _ := strings.Cut(imported, "/")
	switch {
	case fromRow < 0:
		return "it is in no layer"
	case imported == "C":
		return "the module has no cgo"
	case !strings.Contains(host, "."): // the standard library
		return ""
	case !within(imported, module):
		if from.libraries || within(imported, numericalLibraries...) {
			return ""
		}
		return "it may use only the numerical libraries"
	}
	target := path.Clean("." + strings.TrimPrefix(imported, module))
	to, toRow := layerOf(target)
	_, jobRow := layerOf("job")
	switch {
	case toRow < fromRow:
		return "imports go down the layers"
	case within(target, exempt...):
		return "that is for tests"
	case from.publicOnly && slices.Contains(strings.Split(target, "/"), "internal"):
		return "an example imports only public packages"
	case to.libraries && !from.libraries && fromRow > jobRow:
		return "a program that fits and tests would link its libraries"
	}
	return ""
}

func TestImportsGoDownTheLayers(t *testing.T) {
	checked := 0
	testkit.Must(t, filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		name = filepath.ToSlash(name)
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (within(name, exempt...) || entry.Name() == "testdata"):
			return fs.SkipDir
		case entry.IsDir() || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		if _, row := layerOf(path.Dir(name)); row < 0 {
			t.Errorf("%s is in no layer", name)
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			checked++
			if why := objection(path.Dir(name), strings.Trim(spec.Path.Value, `"`)); why != "" {
				t.Errorf("%s may not import %s: %s", name, spec.Path.Value, why)
			}
		}
		return nil
	}))
	if checked == 0 {
		t.Error("no import was checked")
	}
}

func TestLayersRefuseWhatTheDesignForbids(t *testing.T) {
	for _, c := range [][2]string{
		{"spectral", module + "/whittle"},
		{"testing", module},
		{".", module + "/figure"},
		{"figure", module + "/job"},
		{".", module + "/series/table"},
		{"series", module + "/series/table"},
		{"whittle", module + "/series/table"},
		{"internal/report", module + "/series"},
		{"whittle", module + "/internal/testkit"},
		{"examples/pdo", module + "/internal/report"},
		{"examples/beam", module + "/internal/record"},
		{"whittle", "gonum.org/v1/plot"},
		{".", "github.com/spf13/pflag"},
		{"series", "golang.org/x/text/width"},
		{"periodogram", "github.com/mjibson/go-dsp/fft"},
		{"job", "C"},
		{"elsewhere", "fmt"},
	} {
		if objection(c[0], c[1]) == "" {
			t.Errorf("%s is allowed to import %s", c[0], c[1])
		}
	}
}
