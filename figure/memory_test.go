package figure

import (
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestTheLinesOfMemoryPassThroughTheEstimates(t *testing.T) {
	r := onNile(t, "memory --method gph,local-whittle --test none")
	gph, local := r.Memory[0].Result, r.Memory[1].Result
	f, err := Memory(t.Context(), r.Periodogram, gph, local)
	testkit.Must(t, err)
	line, band := labelledLayer(t, f.panels[0], "gph"), labelledLayer(t, f.panels[0], "intervals of local-whittle")
	testkit.Close(t, "GPH", line.Y[slices.Index(line.X, float64(gph.Bandwidth))], gph.D, 1e-12)
	testkit.Close(t, "upper end", band.Top[slices.Index(band.X, float64(local.Bandwidth))], local.D+1.96*local.StdErr, 1e-4)

	_, err = Memory(t.Context(), r.Periodogram)
	testkit.Is(t, "no estimate", err, ErrOption)
	_, err = Memory(t.Context(), nil, local)
	testkit.Is(t, "no periodogram", err, ErrOption)
}
