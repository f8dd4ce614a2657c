package testing

import (
	"context"
	"fmt"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/whittle"
)

// Method is a test of parameters. Its name, which the command also uses, is in
// parentheses below. The zero value is no method.
type Method int

const (
	// FDESWald (fdes-wald) refers the [Wald] statistic to its law under the
	// empirical saddlepoint density: Algorithm 1 of Moor, La Vecchia and Ronchetti.
	FDESWald Method = iota + 1

	// FDESFDET (fdes-fdet) does the same for [FDET].
	FDESFDET

	// FDESFDEL (fdes-fdel) does the same for the empirical likelihood of the score.
	FDESFDEL

	// Wald (wald) refers the distance from the estimate to the null, in the metric
	// of the sandwich covariance, to χ².
	Wald

	// LR (lr) refers the Whittle likelihood ratio to χ². It needs a fit.
	LR

	// BootstrapLR (bootstrap-lr) refers that ratio to replicates drawn under the
	// null, each fitted as the data were. It needs a fit, and holds its level when
	// the estimate is on a bound.
	BootstrapLR

	// FDET (fdet) refers the exponential tilting statistic to χ².
	FDET

	// Saddlepoint (saddlepoint) refers the statistic of the exponential CGF to χ²
	// (La Vecchia and Ronchetti, 2019). It needs a fit.
	Saddlepoint

	// FDEL (fdel) refers the empirical likelihood ratio to χ².
	FDEL

	// FDELBartlett (fdel-bartlett) first applies a [Correction] (Chen, Chan and Yau).
	FDELBartlett

	// SPBB (spbb) refers an estimate to its law in a Gaussian series of this very
	// length, by the saddlepoint-based bootstrap (Paige, Trindade and
	// Wickramasinghe). It needs an untapered fit of ARFIMA(0,d,0), ARMA(1,0) or
	// ARMA(0,1), and takes nulls up to d = ±1, φ = 1 and θ = ±1. For the moving
	// average it uses its own estimate, with the mean projected out: by moments
	// below 25 values, and by restricted likelihood from there. See also [PivotTest].
	SPBB

	// Orthogonal (orthogonal) refers the distance from the estimate to the null, in
	// the metric of the [orthogonal.Sandwich], to Student's t, or to F for several
	// parameters (Subba Rao, 2017). It needs a fit without a taper. Unlike the
	// methods above, it holds when the innovations are uncorrelated but dependent.
	Orthogonal

	// OrthogonalScore (orthogonal-score) does the same for the Whittle score at the
	// best fit under the null; see [orthogonal.Step]. It holds its level better.
	OrthogonalScore
)

// entry describes a method.
type entry struct {
	name string

	// prepare does the work that does not depend on the values of the null.
	prepare func(context.Context, *problem) (procedure, error)

	needs  needs
	costly bool // each value of the null takes many fits or solves
}

// procedure tests values of the tested parameters, which have been checked to be
// admissible. It need set only the numbers, flags and warnings of the result. It
// is not called concurrently.
type procedure func(ctx context.Context, values []float64) (*Result, error)

const taperOrBand = whittle.Tapered | whittle.Partial

var methods = [...]entry{
	FDESWald: {
		name: "fdes-wald", prepare: prepareFDESWald,
		needs: needs{bears: taperOrBand, interior: true},
	},
	FDESFDET: {
		name: "fdes-fdet", prepare: prepareFDESFDET,
		needs: needs{bears: taperOrBand, interior: true},
	},
	FDESFDEL: {
		name: "fdes-fdel", prepare: prepareFDESFDEL,
		needs: needs{bears: taperOrBand, interior: true},
	},
	Wald: {
		name: "wald", prepare: prepareWald,
		needs: needs{bears: taperOrBand, bearsInFit: whittle.Leaky, interior: true},
	},
	LR: {
		name: "lr", prepare: prepareLR,
		needs: needs{fit: true, bears: taperOrBand},
	},
	BootstrapLR: {
		name: "bootstrap-lr", prepare: prepareBootstrapLR, costly: true,
		needs: needs{fit: true, bears: taperOrBand | whittle.Leaky},
	},
	FDET: {
		name: "fdet", prepare: prepareFDET,
		needs: needs{bears: taperOrBand},
	},
	Saddlepoint: {
		name: "saddlepoint", prepare: prepareSaddlepoint,
		needs: needs{fit: true, bears: taperOrBand},
	},
	FDEL: {
		name: "fdel", prepare: prepareFDEL,
		needs: needs{bears: taperOrBand},
	},
	FDELBartlett: {
		name: "fdel-bartlett", prepare: prepareFDELBartlett,
		needs: needs{bears: taperOrBand},
	},
	SPBB: {
		name: "spbb", prepare: prepareSPBB,
		needs: needs{fit: true, models: spbbModels},
	},
	Orthogonal: {
		name: "orthogonal", prepare: prepareOrthogonal,
		needs: needs{fit: true, interior: true},
	},
	OrthogonalScore: {
		name: "orthogonal-score", prepare: prepareOrthogonalScore,
		needs: needs{fit: true},
	},
}

// Methods returns every method.
func Methods() []Method {
	all := make([]Method, len(methods)-1)
	for i := range all {
		all[i] = Method(i + 1)
	}
	return all
}

func (m Method) valid() bool { return 0 < m && int(m) < len(methods) }

// String returns the method's name.
func (m Method) String() string {
	if !m.valid() {
		return fmt.Sprintf("Method(%d)", int(m))
	}
	return methods[m].name
}

// MarshalText implements [encoding.TextMarshaler].
func (m Method) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler]. It takes a name in any
// letter case. The error is [ErrOption], and lists the names.
func (m *Method) UnmarshalText(text []byte) error { return parse(m, "method", text, Methods()) }

// Applies returns nil if the method takes this fit or these equations. docs/methods.md
// tabulates what each method takes. A test can still fail on its null, its options or its data.
//
// The error names the methods that do apply. It is [ErrModel], or [ErrBoundary] if the method
// is not defined for an estimate on a bound. It is [ErrOption] for a fit that is nil or was
// decoded from JSON.
func (m Method) Applies(estimator whittle.Estimator) error {
	if !m.valid() {
		return fault.Errorf(ErrOption, "testing: unknown method %d: use one of the Method constants", int(m))
	}
	eq, err := whittle.EquationsOf(estimator, m.String(), ^whittle.Traits(0))
	if err != nil {
		return err
	}
	fit, _ := estimator.(*whittle.Result)
	refuse := func(m Method) error { return methods[m].needs.check(m.String(), eq.Traits, fit) }
	return withOthers(refuse(m), Methods(), refuse)
}

// Test tests the null, on a [whittle.Result] or on the user's own
// [whittle.Equations].
//
// The error is [ErrParameter] if the null is empty or names no free parameter,
// [ErrRegion] if no admissible point has its values, and [ErrModel] if the method
// does not apply. The Wald and FDES tests give [ErrBoundary] for an estimate on a
// bound, and [ErrSingular] for one without a covariance.
func (m Method) Test(ctx context.Context, estimator whittle.Estimator, null Null, opts *Options) (*Result, error) {
	p, err := newProblem(m, estimator, null.names(), opts)
	if err != nil {
		return nil, err
	}
	p.sort()
	values := make([]float64, len(p.names))
	for i, name := range p.names {
		values[i] = null[name]
	}
	if err := p.admit(ctx, values); err != nil {
		return nil, err
	}
	test, err := methods[m].prepare(ctx, p)
	if err != nil {
		return nil, err
	}
	return p.run(ctx, test, values)
}

// run tests admissible values, and labels the result.
func (p *problem) run(ctx context.Context, test procedure, values []float64) (*Result, error) {
	r, err := test(ctx, values)
	if err != nil {
		return nil, err
	}
	r.Method, r.Alternative, r.Null, r.Estimate = p.method.String(), p.Alternative, Null{}, map[string]float64{}
	for i, name := range p.names {
		r.Null[name], r.Estimate[name] = values[i], p.estimate[i]
	}
	r.Warnings = append(r.Warnings, p.caveats()...)
	return r, nil
}
