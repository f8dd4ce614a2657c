package chart

import (
	"bytes"
	"fmt"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Format is a kind of file, by the usual ending of its name.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

func (f Format) canvas(width, height vg.Length) vg.CanvasWriterTo {
	switch f {
	case SVG:
		return vgsvg.New(width, height)
	case PDF:
		return vgpdf.New(width, height)
	default:
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(144))}
	}
}

// The sizes of the parts.
const (
	width       = 7 * vg.Inch
	margin      = 10
	titleHeight = 22
	rowHeight   = 14 // of a name on an axis, or a line of a legend
)

// Encode returns the contents of a file that shows the figure.
func Encode(f Figure, format Format) ([]byte, error) {
	panels, height := make([]*panel, len(f.Panels)), vg.Length(2*margin+titleHeight)
	for i, description := range f.Panels {
		p, err := newPanel(description)
		if err != nil {
			return nil, err
		}
		p.height = max(vg.Inch*4/vg.Length(min(2, len(panels))), vg.Length(len(description.Y.Names)+5)*rowHeight)
		panels[i], height = p, height+p.height
	}
	file := format.canvas(width, height)
	c := draw.New(file)
	c.SetColor(white)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)

	title := lettering(12)
	title.Font.Size *= min(1, c.Size().X/title.Width(f.Title))
	title.YAlign = text.YTop
	c.FillText(title, vg.Point{X: c.Min.X, Y: c.Max.Y}, f.Title)
	c.Max.Y -= titleHeight
	for _, p := range panels {
		c.Min.Y = c.Max.Y - p.height
		p.draw(c)
		c.Max.Y = c.Min.Y
	}
	var out bytes.Buffer
	if _, err := file.WriteTo(&out); err != nil {
		return nil, fmt.Errorf("the figure cannot be encoded: %w", err)
	}
	if format == SVG {
		// The viewer may lack the font, and the next two have the same widths.
		const family = "font-family:Liberation Sans"
		return bytes.ReplaceAll(out.Bytes(), []byte(family), []byte(family+",Arial,Helvetica,sans-serif")), nil
	}
	return out.Bytes(), nil
}

func lettering(size vg.Length) text.Style {
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	return text.Style{Color: colorOf(Black), Font: sans, Handler: plot.DefaultTextHandler}
}
