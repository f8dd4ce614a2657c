package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/figure"
	"github.com/fdinfer/fdinfer/job"
)

// plotting is the flag --plot.
type plotting struct {
	path   string // empty if no figure is wanted
	format figure.Format
	drawer drawer
	taken  map[string]bool // the files of earlier series
}

// flags declares --plot. For a verb with no figure it only says which have one.
func (p *plotting) flags(flags *pflag.FlagSet) {
	p.drawer = drawers[flags.Name()]
	illustrated := p.drawer != nil
	flags.Func("plot", "draw a figure in this PNG, SVG or PDF `FILE`; with many series, "+
		"each adds its name to that", func(path string) (err error) {
		if !illustrated {
			var names []string
			for _, verb := range job.Verbs() {
				if drawers[verb.Name] != nil {
					names = append(names, verb.Name)
				}
			}
			return fmt.Errorf("%s has no figure: those that have are %s", flags.Name(), strings.Join(names, ", "))
		}
		if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
			return fmt.Errorf("there is no folder %s: make it first", filepath.Dir(path))
		}
		p.path, p.taken = path, map[string]bool{}
		p.format, err = figure.FormatOf(path)
		return err
	})
	flags.Lookup("plot").Hidden = !illustrated
}

// draw returns the file for a result that has not failed.
func (p plotting) draw(ctx context.Context, r *job.Result, opts *job.Options) ([]byte, error) {
	f, err := p.drawer(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	prepared := steps(r.Preparation)
	if r.Forecast != nil {
		prepared = "" // it is drawn in the units of the file
	}
	name := []rune(strings.Join(strings.Fields(seriesNames(r)), " "))
	f.Title = fmt.Sprintf("Series %s%s: %s", string(name[:min(len(name), 60)]), prepared, f.Title)
	return f.Encode(p.format)
}

// pathFor returns the file of one series among many. It stays in the folder that
// was given, and differs from those before it even where letter case is ignored.
func (p plotting) pathFor(series string) string {
	name := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
			return r
		}
		return '_'
	}, series))
	extension := filepath.Ext(p.path)
	stem := strings.TrimSuffix(p.path, extension) + "-" + string(name[:min(len(name), 40)])
	path := stem + extension
	for i := 2; p.taken[strings.ToLower(path)]; i++ {
		path = fmt.Sprintf("%s-%d%s", stem, i, extension)
	}
	p.taken[strings.ToLower(path)] = true
	return path
}
