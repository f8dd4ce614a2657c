package warning

// FailedReplicates says that many replicates of a bootstrap could not be computed fully.
func FailedReplicates(failed, total int) Warning {
	return newf("failed_replicates", "a search did not converge on %d of %d replicates, which keep the best value found", failed, total)
}
