package warning

// CorrelatedOrdinates says that the chosen route of SPBB takes the ordinates to be
// independent at a memory where they are not.
func CorrelatedOrdinates() Warning {
	return newf("correlated_ordinates",
		"where |d| is 1/2 or more the ordinates are strongly correlated, and this route misses its level: use the automatic one")
}

// NonmonotoneEquation says that the estimating equation of SPBB has several roots, so that
// its tails are not those of the estimate.
func NonmonotoneEquation() Warning {
	return newf("nonmonotone_equation",
		"the unconditional least squares equation is never monotone, so the level is not assured: use maximum likelihood")
}
