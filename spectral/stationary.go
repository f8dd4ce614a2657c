package spectral

import "gonum.org/v1/gonum/floats"

// StationaryAutocovariances is [Process.Autocovariances] for the fewest differences of the process
// that are stationary. It also returns the polynomial in the lag that takes them, by rising
// powers: 1 alone for a stationary process, and 1, -1 for one with a memory from 1/2 to 3/2.
func (p Process) StationaryAutocovariances(maxLag int) (gamma, operator []float64, err error) {
	if err := checkLen("last lag", maxLag, 0); err != nil {
		return nil, nil, err
	}
	f, sigma2, err := p.factor()
	if err != nil {
		return nil, nil, err
	}
	d := f.difference()
	pulse := make([]float64, 2*d.lost()+1)
	pulse[d.lost()] = 1
	if gamma, err = f.autocovariances(maxLag + 1); err != nil {
		return nil, nil, err
	}
	floats.Scale(sigma2, gamma)
	gamma, err = finite("autocovariance", gamma)
	return gamma, d.differences(pulse), err
}
