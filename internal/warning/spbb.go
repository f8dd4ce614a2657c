package warning

// CorrelatedOrdinates says that the chosen route of SPBB takes the ordinates to be
// independent at a memory where they are not.
func CorrelatedOrdinates() Warning {
	return newf("correlated_ordinates",
		"where |d| is 1/2 or more the ordinates are strongly correlated, and this route misses its level: use the automatic one")
}

// NonmonotoneEquation says that the estimating equation of SPBB often has several roots
// under the null, so that the p-value is rough.
func NonmonotoneEquation() Warning {
	return newf("nonmonotone_equation",
		"the equation often has several roots at this value, so the p-value is rough: use maximum likelihood")
}
