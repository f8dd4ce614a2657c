package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/figure/internal/chart"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/periodogram"
)

// Units describes the scales of a spectrum whose frequencies are in cycles per unit of time.
type Units struct {
	// Interval is the time between observations, by default 1. Name is that of its unit, a plural such
	// as "years", or is empty.
	Interval float64
	Name     string

	// OneSided makes the density that of [periodogram.OneSided]. By default it stays per radian.
	OneSided bool
}

// In returns a copy of a figure from [Fit] or [Spectra], with its periodogram, curves and bands in other
// units. The error is [ErrOption] for any other figure, and for an interval outside 1e-100 to 1e100.
func (f *Figure) In(units Units) (*Figure, error) {
	if f == nil || len(f.panels) != 1 || f.panels[0].X.Label != radiansLabel {
		return nil, fault.Errorf(ErrOption, "figure: only a spectrum in radians can change its units: make it with Fit or Spectra")
	}
	units.Interval = cmp.Or(units.Interval, 1)
	if err := fault.Interval("figure: the sampling interval", units.Interval); err != nil {
		return nil, err
	}
	return &Figure{Title: f.Title, panels: []chart.Panel{units.convert(f.panels[0])}}, nil
}

// convert returns a copy of a panel that has densities by frequency in radians.
func (u Units) convert(panel chart.Panel) chart.Panel {
	panel.X.Label = "frequency, " + report.CyclesPer(u.Interval, u.Name)
	panel.Y.Label = "spectral density, per radian"
	if u.OneSided {
		panel.Y.Label = "one-sided density, per cycle"
	}
	panel.Layers = slices.Clone(panel.Layers)
	for i := range panel.Layers {
		layer := &panel.Layers[i]
		layer.X = u.cycles(layer.X)
		if u.OneSided {
			layer.Y, layer.Top = periodogram.OneSided(layer.Y, u.Interval), periodogram.OneSided(layer.Top, u.Interval)
		}
	}
	return panel
}

func (u Units) cycles(freq []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(freq)), 1/(2*math.Pi*u.Interval), freq)
}
