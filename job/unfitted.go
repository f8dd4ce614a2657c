package job

import (
	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// unfitted takes the options of a fit for a verb that makes none, only to say why they cannot apply.
type unfitted struct{ exact, reml, outliers bool }

func (u *unfitted) declare(flags *pflag.FlagSet) {
	flags.BoolVar(&u.exact, "exact", false, "")
	flags.BoolVar(&u.reml, "reml", false, "")
	choiceFlag(flags, func(omit bool) { u.outliers = omit }, "outliers", "", "keep",
		[]choice[bool]{{"keep", false}, {"gap", true}})
	flags.Lookup("outliers").Usage = ""
}

// refuse returns an error, which ends with the advice, if any of the options asks for something.
func (u *unfitted) refuse(verb, advice string) error {
	if !u.exact && !u.reml && !u.outliers {
		return nil
	}
	return fault.Errorf(ErrOption, "--exact, --reml and --outliers gap concern the fit of a model, and %s fits none: %s",
		verb, advice)
}
