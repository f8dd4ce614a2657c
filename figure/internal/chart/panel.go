package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// panel is a plot with a legend above it, where that can hide no data.
type panel struct {
	*plot.Plot
	legend []layer
	height vg.Length
}

func newPanel(description Panel) (*panel, error) {
	p := &panel{Plot: plot.New()}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 235}, color.Gray{Y: 235}
	p.Add(grid)
	for _, each := range description.Layers {
		l := newLayer(each, description.X, description.Y)
		if len(l.runs) == 0 {
			continue
		}
		p.Add(l)
		if l.Label != "" && !slices.ContainsFunc(p.legend, func(other layer) bool { return other.Label == l.Label }) {
			p.legend = append(p.legend, l)
		}
	}
	if !setAxis(&p.X, description.X) || !setAxis(&p.Y, description.Y) {
		return nil, fault.Errorf(fault.ErrNonFinite,
			"the figure has no values that its axes can show: if they are huge or tiny, rescale the series")
	}
	return p, nil
}

// setAxis styles an axis whose range is that of its data, and reports whether it
// can be drawn.
func setAxis(a *plot.Axis, description Axis) bool {
	a.Label.Text, a.Label.TextStyle.Font, a.Tick.Label.Font = description.Label, lettering(10).Font, lettering(9).Font
	a.Padding, a.Label.Padding, a.Tick.Length = 0, 4, 4
	switch {
	case a.Min > a.Max:
		return false
	case description.Names != nil:
		var ticks plot.ConstantTicks
		for i, name := range description.Names {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
		}
		a.Min, a.Max, a.Tick.Marker = -0.6, float64(len(ticks))-0.4, ticks
	case description.Log:
		pad := max(0.02, 0.03*(a.Max-a.Min))
		a.Min, a.Max, a.Tick.Marker = a.Min-pad, a.Max+pad, plot.TickerFunc(logTicks)
	default:
		pad := max(0.03*(a.Max-a.Min), 1e-12*math.Abs(a.Max))
		if a.Min == a.Max {
			pad = max(1, math.Abs(a.Max)/10)
		}
		a.Min, a.Max, a.Tick.Marker = a.Min-pad, a.Max+pad, plot.TickerFunc(linearTicks)
	}
	return fault.Finite(a.Max-a.Min) && a.Max-a.Min > 1e-300 && (!description.Log || -300 < a.Min && a.Max < 300)
}

func (p *panel) draw(c draw.Canvas) {
	const swatch = 18
	style, at := lettering(9), vg.Point{X: c.Min.X, Y: c.Max.Y - rowHeight/2}
	style.YAlign = text.YCenter
	for _, l := range p.legend {
		size := swatch + 4 + style.Width(l.Label)
		if at.X > c.Min.X && at.X+size > c.Max.X {
			at = vg.Point{X: c.Min.X, Y: at.Y - rowHeight}
		}
		l.swatch(c, vg.Rectangle{Min: at.Add(vg.Point{Y: -4}), Max: at.Add(vg.Point{X: swatch, Y: 4})})
		c.FillText(style, at.Add(vg.Point{X: swatch + 4, Y: 1}), l.Label)
		at.X += size + 12
	}
	c.Max.Y = at.Y - rowHeight
	c.Min.Y += 4
	p.Draw(c)
}
