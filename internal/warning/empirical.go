package warning

// BootstrapOnBound says that an estimate is on a bound, where its bootstrap replicates do
// not describe its law.
func BootstrapOnBound() Warning {
	return newf("on_bound",
		"the estimate is on a bound, where the bootstrap does not describe its law: test by the bootstrap likelihood ratio")
}
