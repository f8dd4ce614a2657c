package fdinfer_test

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/testkit"
)

func entries(t *testing.T) []entry {
	return slices.Concat(lower(t.Context()), middle(t.Context()), upper(t.Context()))
}

// checked runs an entry, and checks that it gives no NaN and leaves its input alone.
func checked(t *testing.T, e entry, x series) ([]float64, error) {
	t.Helper()
	given := slices.Clone(x)
	numbers, err := e.run(x)
	if floats.HasNaN(numbers) || !floats.Same(x, given) {
		t.Errorf("%d values give %v, or are modified", len(x), numbers)
	}
	return numbers, err
}

func TestHardInputs(t *testing.T) {
	for _, e := range entries(t) {
		t.Run(e.name, func(t *testing.T) {
			t.Parallel()
			checkShort(t, e)
			checkNonFinite(t, e)
			checkScale(t, e)
			if _, err := checked(t, e, slices.Repeat(series{3}, 60)); !errors.Is(err, fault.ErrConstant) && (err != nil || !e.takesConstant) {
				t.Errorf("a constant series gives %v", err)
			}
		})
	}
}

var atLeast = regexp.MustCompile(`at least (\d+)`)

// checkShort wants a result, or an error that names a greater length. An estimate from
// a few values may also fall on a bound.
func checkShort(t *testing.T, e entry) {
	for n := range 51 {
		_, err := checked(t, e, testkit.Normal(n, uint64(n)))
		if err == nil || errors.Is(err, fault.ErrBoundary) {
			continue
		}
		need := 0
		if match := atLeast.FindStringSubmatch(err.Error()); match != nil {
			need, _ = strconv.Atoi(match[1])
		}
		if !errors.Is(err, fault.ErrShort) || need <= n {
			t.Errorf("%d values give %v", n, err)
		}
	}
}

// place matches the first bad value, which package series counts from 1.
var place = regexp.MustCompile(`17|value 18`)

func checkNonFinite(t *testing.T, e entry) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		x := testkit.Normal(60, 1)
		x[17], x[40] = bad, bad
		if _, err := checked(t, e, x); !errors.Is(err, fault.ErrNonFinite) || !place.MatchString(err.Error()) {
			t.Errorf("%v at index 17 gives %v", bad, err)
		}
	}
}

// checkScale wants the same numbers, or an error that says to rescale.
func checkScale(t *testing.T, e entry) {
	x, err := process.Filter(testkit.Normal(120, 2))
	testkit.Must(t, err)
	want, err := checked(t, e, x)
	testkit.Must(t, err)
	for _, scale := range []float64{1e200, 1e-200} {
		if got, err := checked(t, e, floats.ScaleTo(make(series, len(x)), scale, x)); err == nil {
			testkit.CloseAll(t, fmt.Sprint("at scale ", scale), got, want, 1e-5)
		} else if !strings.Contains(err.Error(), "rescale") {
			t.Errorf("the scale %v gives %v", scale, err)
		}
	}
}

// Every exported function that takes a series, a periodogram or a fit has an entry.
func TestHardInputsReachEveryEntryPoint(t *testing.T) {
	covered := map[string]bool{}
	for _, e := range entries(t) {
		covered[strings.Fields(e.name)[0]] = true
	}
	takesData := regexp.MustCompile(`Periodogram$|whittle\.(Result|Estimator)$`)
	for _, folder := range []string{"periodogram", "spectral", "whittle", "saddlepoint", "saddlepoint/spbb", "orthogonal", "empirical", "testing"} {
		paths, err := filepath.Glob(folder + "/*.go")
		testkit.Must(t, err)
		for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			testkit.Must(t, err)
			for _, decl := range file.Decls {
				f, ok := decl.(*ast.FuncDecl)
				if !ok || !f.Name.IsExported() {
					continue
				}
				name := f.Name.Name
				if f.Recv != nil {
					name = strings.TrimPrefix(types.ExprString(f.Recv.List[0].Type), "*") + "." + name
				}
				if ast.IsExported(name) && !covered[file.Name.Name+"."+name] && slices.ContainsFunc(f.Type.Params.List, func(p *ast.Field) bool {
					kind := types.ExprString(p.Type)
					return takesData.MatchString(kind) || kind == "[]float64" && p.Names[0].Name == "x" && name != "Solver.Solve"
				}) {
					t.Errorf("%s.%s has no entry", file.Name.Name, name)
				}
			}
		}
	}
}
