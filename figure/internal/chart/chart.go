// Package chart describes a figure as panels of layers, and draws it with gonum/plot.
package chart

// Figure is a column of panels under a title.
type Figure struct {
	Title  string
	Panels []Panel
}

// Panel is a pair of axes, wide enough for all its layers.
type Panel struct {
	X, Y   Axis
	Layers []Layer // from the back to the front
}

// Add puts layers in front of those that the panel has.
func (p *Panel) Add(layers ...Layer) { p.Layers = append(p.Layers, layers...) }

// Axis is one scale of a panel.
type Axis struct {
	Label string
	Log   bool

	// Names, unless nil, labels the positions 0, 1, ... in place of numbers.
	Names []string
}

// Layer is one set of points, and the way to show them. A point that its axis
// cannot show, such as a NaN, is left out and breaks a line.
type Layer struct {
	// Label is the entry in the legend. There is none for an empty or repeated one.
	Label string

	Mark Mark
	Ink  Ink
	X, Y []float64

	// Top is the other edge of a [Band].
	Top []float64
}

// Mark is a way to show points.
type Mark int

// The marks.
const (
	Line    Mark = iota
	Dashed       // a broken line
	Dots         // small points, for data
	Points       // large ones
	Crosses      // larger still
	Band         // a translucent area between Y and Top
	Rule         // an upright line across the panel at each X
)

// Ink is a colour. Those after [Grey] are distinct to most colour-blind readers,
// and any number past [Blue] is one of them.
type Ink int

// The inks.
const (
	Black Ink = iota
	Grey
	Blue
	Orange
	Green
)
