package app

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/app/figure"
	"github.com/fdinfer/fdinfer/whittle"
)

// Figure ranks the best candidates, and shows how far each criterion is above its
// least value.
func (j *selectJob) Figure(_ context.Context, r Report, _ Env) (figure.Figure, error) {
	const most = 25
	selection, profile := r.(selectReport).selection, r.(selectReport).profile
	ranked := slices.DeleteFunc(slices.Clone(selection.Candidates), func(c whittle.Candidate) bool { return c.Err != nil })
	slices.SortStableFunc(ranked, func(a, b whittle.Candidate) int { return cmp.Compare(a.Value, b.Value) })
	n := min(most, len(ranked))
	panel := figure.Panel{X: figure.Axis{Label: "criterion, above its least value"}}
	var rows []float64
	for i := range n {
		panel.Y.Names, rows = append(panel.Y.Names, ranked[n-1-i].Model.String()), append(rows, rowOf(i, n))
	}
	add := func(label string, mark figure.Mark, ink figure.Ink, value func(whittle.Candidate) float64) {
		least, excess := math.Inf(1), make([]float64, n)
		for _, c := range ranked {
			least = min(least, value(c))
		}
		for i := range excess {
			excess[i] = value(ranked[i]) - least
		}
		panel.Add(figure.Layer{Label: label, Mark: mark, Ink: ink, X: excess, Y: rows})
	}
	add(selection.Criterion, figure.Points, figure.Blue, func(c whittle.Candidate) float64 { return c.Value })
	if selection.Criterion != whittle.AIC.String() {
		add("AIC", figure.Crosses, figure.Green, func(c whittle.Candidate) float64 { return c.AIC })
	}
	if selection.Criterion != whittle.BIC.String() {
		add("BIC", figure.Crosses, figure.Orange, func(c whittle.Candidate) float64 { return c.BIC })
	}
	f := figure.Figure{Title: fmt.Sprintf("%s chooses %v", selection.Criterion, selection.Best.Model), Panels: []figure.Panel{panel}}
	if n < len(selection.Candidates) {
		f.Title += fmt.Sprintf("; the best %d of %d models", n, len(selection.Candidates))
	}
	if profile != nil {
		f.Panels = append(f.Panels, figure.Panel{X: figure.Axis{Label: "power lambda"}, Y: figure.Axis{Label: "log-likelihood"}, Layers: []figure.Layer{
			{Ink: figure.Blue, X: profile.Grid, Y: profile.LogLik},
			{Label: "profile likelihood", Mark: figure.Points, Ink: figure.Blue, X: profile.Grid, Y: profile.LogLik},
			{Label: fmt.Sprintf("best power, %.3g", profile.Lambda), Mark: figure.Rule, X: []float64{profile.Lambda}},
		}})
	}
	return f, nil
}
