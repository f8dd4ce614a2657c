package saddlepoint

import (
	"encoding/json"
	"slices"

	"github.com/fdinfer/fdinfer/internal/report"
)

type storedTails struct {
	CDF         report.Float `json:"cdf"`
	Survival    report.Float `json:"survival"`
	LogCDF      report.Float `json:"log_cdf"`
	LogSurvival report.Float `json:"log_survival"`
}

// MarshalJSON implements [json.Marshaler]. The logarithm of 0 is the string "-Infinity".
func (t Tails) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedTails{
		report.Float(t.CDF), report.Float(t.Survival), report.Float(t.LogCDF), report.Float(t.LogSurvival),
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (t *Tails) UnmarshalJSON(data []byte) error {
	keys := []string{"cdf", "survival", "log_cdf", "log_survival"}
	return report.Decode(data, t, "pair of tails", keys, func(s storedTails) string {
		*t = Tails{float64(s.CDF), float64(s.Survival), float64(s.LogCDF), float64(s.LogSurvival)}
		return ""
	})
}

type storedProbability struct {
	P, StdErr report.Float
	Bound     bool
}

// MarshalJSON implements [json.Marshaler]. The keys are the names of the fields, and NaN is null.
func (p Probability) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedProbability{report.Float(p.P), report.Float(p.StdErr), p.Bound})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (p *Probability) UnmarshalJSON(data []byte) error {
	return report.Decode(data, p, "probability", []string{"P", "StdErr"}, func(s storedProbability) string {
		*p = Probability{float64(s.P), float64(s.StdErr), s.Bound}
		return ""
	})
}

type storedSolution struct {
	Point            []report.Float
	Legendre, LogDet report.Float
}

// MarshalJSON implements [json.Marshaler]. The keys are the names of the fields, and an
// infinite transform is the string "Infinity".
func (s Solution) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedSolution{report.Floats(s.Point), report.Float(s.Legendre), report.Float(s.LogDet)})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (s *Solution) UnmarshalJSON(data []byte) error {
	return report.Decode(data, s, "saddlepoint", []string{"Point", "Legendre"}, func(v storedSolution) string {
		*s = Solution{report.Plain(v.Point), float64(v.Legendre), float64(v.LogDet)}
		return ""
	})
}

type storedSample struct {
	Weights, Deviance   []report.Float
	Mass, EffectiveSize report.Float
	Points              [][]report.Float `json:",omitempty"`
}

// MarshalJSON implements [json.Marshaler]. The keys are the names of the fields, and Points
// for the draws. An infinite deviance is the string "Infinity".
func (s Sample) MarshalJSON() ([]byte, error) {
	stored := storedSample{
		Weights: report.Floats(s.Weights), Deviance: report.Floats(s.Deviance),
		Mass: report.Float(s.Mass), EffectiveSize: report.Float(s.EffectiveSize),
	}
	if s.k > 0 {
		stored.Points = slices.Collect(slices.Chunk(report.Floats(s.points), s.k))
	}
	return json.Marshal(stored)
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (s *Sample) UnmarshalJSON(data []byte) error {
	return report.Decode(data, s, "sample of a density", []string{"Weights", "Deviance"}, func(v storedSample) string {
		if len(v.Weights) == 0 || !report.SameLen(v.Weights, v.Deviance) {
			return "it needs draws, each with a weight and a deviance"
		}
		sample := Sample{
			Weights: report.Plain(v.Weights), Deviance: report.Plain(v.Deviance),
			Mass: float64(v.Mass), EffectiveSize: float64(v.EffectiveSize),
		}
		if len(v.Points) > 0 {
			if len(v.Points) != len(v.Weights) || !report.SameLen(v.Points[0], v.Points...) {
				return "its points are not one to a weight, and all of one length"
			}
			sample.k, sample.points = len(v.Points[0]), report.Plain(slices.Concat(v.Points...))
		}
		*s = sample
		return ""
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The keys are the names of the fields, and
// the error is [ErrOption].
func (c *Curve) UnmarshalJSON(data []byte) error {
	type fields Curve
	return report.Decode(data, c, "density curve", []string{"Points", "Density", "Mass"}, func(s fields) string {
		if len(s.Points) < 2 || !report.SameLen(s.Points, s.Density) || !slices.IsSorted(s.Points) {
			return "it needs at least two points in increasing order, each with a density"
		}
		*c = Curve(s)
		c.accumulate()
		return ""
	})
}
