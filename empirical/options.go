package empirical

import (
	"cmp"
	"fmt"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/replicate"
	"github.com/fdinfer/fdinfer/whittle"
)

// Form chooses the rows of a statistic, in the notation of the package comment.
// The zero value means [Profiled] for a fit with σ² unknown, [Monti] for one with
// σ² known, and [Score] for the user's own equations.
type Form int

const (
	// Profiled is 4 L(y_j p_j), of Chen, Chan and Yau. It covers best.
	Profiled Form = iota + 1

	// Centred is 2 L((y_j/mean y - 1) p_j).
	Centred

	// Monti is 2 L((I_j/f_j - 1) z_j), for a fit with σ² known.
	Monti

	// MontiJoint adds the column I_j/f_j - 1 to [Monti], and so tests the fit's
	// known σ² too. It holds its level only if the noise has no excess kurtosis.
	MontiJoint

	// MontiProfiled is [MontiJoint] minimised over σ².
	MontiProfiled

	// Score is 2 L(ψ_j), with the estimator's own rows. Its nuisance parameters
	// are always profiled.
	Score
)

// String returns the form's name in lower case, such as "monti-joint".
func (f Form) String() string {
	if f < 0 || f > Score {
		return fmt.Sprintf("Form(%d)", int(f))
	}
	return [...]string{"default", "profiled", "centred", "monti", "monti-joint", "monti-profiled", "score"}[f]
}

// Options adjusts a [Ratio]. A nil *Options means the defaults.
type Options struct {
	// Form chooses the rows.
	Form Form

	// Profile minimises the statistic over the nuisance parameters. By default they
	// are fitted under the null and plugged in, with their directions projected out
	// of the rows: that takes one solve, and covers as well.
	Profile bool

	// Adjusted uses [Solver.Adjusted], which is finite but covers no better.
	Adjusted bool

	// Tilt uses [Solver.Tilt]. With the form [Score], that gives the statistic FDET.
	Tilt bool
}

// resolve fills in the defaults for a fit, which is nil for the user's equations.
func (o *Options) resolve(fit *whittle.Result) error {
	switch {
	case fit == nil:
		o.Form = cmp.Or(o.Form, Score)
	case fit.KnownSigma2:
		o.Form = cmp.Or(o.Form, Monti)
	default:
		o.Form = cmp.Or(o.Form, Profiled)
	}
	o.Profile = o.Profile || o.Form == Score
	switch {
	case o.Form < 0 || o.Form > Score:
		return fault.Errorf(ErrOption, "empirical: unknown form %d: use one of the Form constants", int(o.Form))
	case o.Adjusted && o.Tilt:
		return fault.Errorf(ErrOption, "empirical: tilting has no adjusted version: leave out Adjusted or Tilt")
	case fit == nil && o.Form != Score:
		return fault.Errorf(ErrModel, "empirical: the form %v needs a Whittle fit: use Score for your own equations", o.Form)
	case (o.Form == Monti || o.Form == MontiJoint) && !fit.KnownSigma2:
		return fault.Errorf(ErrOption, "empirical: the form %v needs a value of sigma2: give it in the fit's options, or use MontiProfiled", o.Form)
	}
	return nil
}

// Resampling adjusts a method that draws at random. A nil *Resampling means the
// defaults.
type Resampling struct {
	// Draws is the number of replicates, at most 10,000,000. The default is 1,999.
	Draws int

	// Seed fixes the replicates, whatever the number of workers.
	Seed uint64

	// Workers is the most goroutines to use. The default is GOMAXPROCS.
	Workers int

	// Progress, unless nil, is told of the replicates done, by one goroutine at a time.
	Progress func(done, total int)
}

func (r *Resampling) options() replicate.Options {
	if r == nil {
		return replicate.Options{}
	}
	return replicate.Options{Draws: r.Draws, Seed: r.Seed, Workers: r.Workers, Progress: r.Progress}
}
