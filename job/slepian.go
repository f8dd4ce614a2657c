package job

import (
	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/periodogram"
)

// slepian holds the options of every verb that uses the Slepian tapers.
type slepian struct {
	periodogram.MultitaperOptions
}

// declare adds --nw and --tapers.
func (s *slepian) declare(flags *pflag.FlagSet) {
	positiveFlag(flags, &s.NW, "nw", "the half-`WIDTH` of the multitaper band, in Fourier frequencies (default 4)")
	countFlag(flags, &s.Tapers, "tapers", 1, "the `NUMBER` of Slepian tapers (default 2 nw - 1)")
}
