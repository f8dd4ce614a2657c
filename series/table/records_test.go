package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestSeriesOnLinesAreReadApart(t *testing.T) {
	sources, err := Scan(strings.NewReader(`{"series":"cut","values":[1,
{"series":"year","values":[2001,2002,2003,2004],"warnings":["x"]}

{"series":"short","n":2,"values":[0.5,-1]}
{"values":[1,2,-999,NaN]}
{"series":"gap","values":[1,null,2]}`), &Options{AllColumns: true})
	testkit.Must(t, err)
	var got []string
	for _, source := range sources {
		s, err := source.Load()
		got = append(got, fmt.Sprintf("%s %v %d %.8s", source.Name, s.Values, len(s.Warnings), fmt.Sprint(err)))
	}
	want := []string{"line 1 [] 0 line 1: ", "year [2001 2002 2003 2004] 0 <nil>", "short [0.5 -1] 0 <nil>", "line 5 [1 2 -999] 2 <nil>", "gap [1 NaN 2] 1 <nil>"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFirstBadRowOfALongTableIsReported(t *testing.T) {
	rows := strings.Repeat("a;1.5\n", 100_000)
	_, err := Scan(strings.NewReader(rows+"a;1;2\n"+rows+"a;1;2\n"+rows), nil)
	if err == nil || !strings.HasPrefix(err.Error(), "line 100001:") {
		t.Errorf("got %v", err)
	}
}
