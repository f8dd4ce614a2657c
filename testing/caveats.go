package testing

import "github.com/fdinfer/fdinfer/whittle"

// caveats returns the warnings that hold whatever the values of the null. The
// rates are those of docs/which-test.md.
func (p *problem) caveats() (warnings []string) {
	add := func(applies bool, text string) {
		if applies {
			warnings = append(warnings, text)
		}
	}
	k := len(p.eq.Root)
	short := p.eq.Len < 500*k
	instead := "prefer bootstrap-lr"
	if p.fit == nil {
		instead = "prefer fdel-bartlett"
	}
	switch p.method {
	case FDESWald, FDESFDET, FDESFDEL:
		add(k > 1, "with more than one parameter FDES over-rejects, often by two to four times in a short series: "+instead)
	case Wald:
		add(short && (k > 1 || p.Covariance == 0 || p.Covariance == whittle.Sandwich), "in a series this short the Wald test over-rejects, often by several times: "+instead)
	case FDET, FDEL:
		add(short, "in a series this short the chi-square limit makes this test over-reject: "+instead)
	case Orthogonal:
		add(short, "in a series this short the sandwich over-rejects, most of all with several parameters: prefer orthogonal-score")
	case Saddlepoint:
		add(len(p.nuisance) > 0, "with nuisance parameters the saddlepoint test is conservative, and on a flat ridge it has almost no power: "+instead)
	default:
	}
	if p.fit != nil && p.method != SPBB {
		add(p.fit.Boundary && p.method != BootstrapLR, "the estimate is on a bound, where the reference law is only a guide: "+instead)
		add(!p.fit.Converged, "the fit did not converge, so the test may rest on a wrong estimate")
	}
	return warnings
}
