package warning

// FailedCheck says that a check of a fit has found that the model does not describe the series.
func FailedCheck(method, finding, advice string) Warning {
	return newf("failed_check", "the model fails its %s check, so no test or interval can be trusted: %s; %s",
		method, finding, advice)
}

// ProfileWithoutNyquist says that a profile in lambda lacks an ordinate that the selection has.
func ProfileWithoutNyquist() Warning {
	return newf("profile_ordinates", "the profile in lambda leaves out the ordinate at a period of 2, "+
		"which the selection includes: compare the powers by the selection's table")
}

// NearestPieceOnly says that an interval holds only the accepted values around the estimate.
func NearestPieceOnly() Warning {
	return newf("nearest_piece", "only the values around the estimate were tried, and the test may accept others far from it")
}
