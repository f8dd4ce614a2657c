package input_test

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/testkit"
)

var (
	flow  = []float64{1120, 1160, 963, 1210, 1160, 813, 1230, 1370, 1140, 995, 935, 1110}
	level = []float64{580.38, 581.86, 580.97, -580.8, 579.79, 580.39, 0.42, 1580.82, 581.4, 581, 581.44, 581.68}
)

// rows formats each value with its position, from 0.
func rows(values []float64, row func(i int, value string) string) string {
	var text strings.Builder
	for i, v := range values {
		text.WriteString(row(i, fmt.Sprint(v)) + "\n")
	}
	return text.String()
}

// table fills in a row's pattern: V is the value, W the value with a decimal comma,
// T the value with thousands, Y a year and I a count from 1.
func table(values []float64, pattern string) string {
	return rows(values, func(i int, v string) string {
		grouped := v
		if math.Abs(values[i]) >= 1000 {
			grouped = v[:1] + "," + v[1:]
		}
		return strings.NewReplacer("V", v, "W", strings.ReplaceAll(v, ".", ","), "T", grouped, "Y", fmt.Sprint(1871+i), "I", fmt.Sprint(i+1)).Replace(pattern)
	})
}

// dated writes rows whose dates step from the start of 1968, and skip the given row.
func dated(layout string, years, months, days, skip int) string {
	return "when;x\n" + rows(level, func(i int, v string) string {
		if i >= skip {
			i++
		}
		return time.Date(1968, 1, 1, 0, 0, 0, 0, time.UTC).AddDate(i*years, i*months, i*days).Format(layout) + ";" + v
	})
}

func encode(enc encoding.Encoding, text string) string {
	out, err := enc.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

func read(text, args string) ([]input.Source, error) {
	var opts input.Options
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	opts.Flags(flags)
	if err := flags.Parse(strings.Fields(args)); err != nil {
		return nil, err
	}
	return input.Read(strings.NewReader(text), opts)
}

func readOne(text, args string) (input.Series, error) {
	sources, err := read(text, args)
	if err != nil {
		return input.Series{}, err
	}
	return sources[0].Load()
}

var (
	clean  = "year,level\n" + table(level, "Y,V")
	inJSON = strings.ReplaceAll(strings.TrimSpace(table(level, "V")), "\n", ",")
)

var good = []struct {
	name, text, args string
	want             []float64
	series, warning  string
}{
	{"clean", clean, "", level, "level", ""},
	{"one number a line", table(level, "V"), "", level, "1", ""},
	{"one line", inJSON, "", level, "1", ""},
	{"one line with spaces", strings.ReplaceAll(inJSON, ",", " "), "", level, "1", ""},
	{"no header", table(flow, "Y,V"), "", flow, "2", ""},
	{"a title and no header", "Nile\n" + table(flow, "Y,V"), "", flow, "2", ""},
	{"tabs", "year\tlevel\n" + table(level, "Y\tV"), "", level, "level", ""},
	{"aligned", "  year    level\n  ----    -----\n" + table(level, "  Y    V"), "", level, "level", ""},
	{"aligned, with decimal commas", table(level, "Y  W"), "", level, "2", ""},
	{"Markdown", "| year | level |\n|---|---|\n" + table(level, "| Y | V |"), "", level, "level", ""},
	{"fenced", "```csv\n" + clean + "```\n", "", level, "level", ""},
	{"decimal commas", "Jahr;Pegel\n" + table(level, "Y;W"), "", level, "Pegel", ""},
	{"decimal commas alone", "Pegel\n" + table(level, "W"), "", level, "Pegel", ""},
	{"decimal commas, no header", table(level, "W"), "", level, "1", ""},
	{"quoted decimal commas", "year,level\n" + table(level, `Y,"W"`), "", level, "level", ""},
	{"thousands", "year,flow\n" + table(flow, `Y,"T"`), "", flow, "flow", ""},
	{"thousands and decimals", "level\n" + table(level, "T"), "", level, "level", ""},
	{"thousands in spaces", "flow\n" + strings.ReplaceAll(table(flow, "T"), ",", " "), "", flow, "flow", ""},
	{"thousands in points", strings.ReplaceAll(table(flow, "Y;T"), ",", "."), "--decimal comma", flow, "2", ""},
	{"currency", "year,level\n" + table(level, "Y,$V"), "", level, "level", ""},
	{"Unicode minus", strings.ReplaceAll(clean, "-", "−"), "", level, "level", ""},
	{"Fortran", table(level, "VD0"), "", level, "1", ""},
	{"titles and comments", "Lake Huron, 1871 to 1882\n# feet\n\n" + clean + "\n,\n", "", level, "level", ""},
	{"commented header", "# year level\n" + table(level, "Y V"), "", level, "level", ""},
	{"units", "year,level\n,(ft)\n" + table(level, "Y,V"), "", level, "level", ""},
	{"a name on two lines", "year,\"lake\nlevel\"\n" + table(level, "Y,V"), "", level, "lake level", ""},
	{"declared delimiter", "sep=;\nyear;level\n" + table(level, "Y;W"), "", level, "level", ""},
	{"trailing delimiter", "year,level\n" + table(level, "Y,V,"), "", level, "level", ""},
	{"R's row names", "\"\",\"x\"\n" + table(level, `"I",V`), "", level, "x", ""},
	{"R's write.table", "\"x\"\n" + table(level, `"I" V`), "", level, "x", ""},
	{"pandas", ",0\n" + table(level, "I,V"), "", level, "0", ""},
	{"labels", "site,year,level\n" + table(level, "New York,Y,V"), "", level, "level", ""},
	{"a series called time", "trial,time\n" + table(level, "I,V"), "", level, "time", ""},
	{"old line ends", strings.ReplaceAll(clean, "\n", "\r"), "", level, "level", ""},
	{"double-spaced", table(level, "V\n"), "", level, "1", ""},
	{"a blank line, with years", strings.Replace(clean, "1875", "\n1875", 1), "", level, "level", ""},
	{"blank lines ignored", strings.Replace(table(level, "V"), "0.42", "\n0.42", 1), "--ignore-blank-lines", level, "1", ""},
	{"byte-order mark", "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"), "--column LEVEL", level, "level", ""},
	{"UTF-16", encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean), "", level, "level", ""},
	{"UTF-16 without a mark", encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean), "", level, "level", ""},
	{"Windows-1252", encode(charmap.Windows1252, "année;débit\n"+table(level, "Y;W")), "--column Débit", level, "débit", ""},
	{"Windows-1251", encode(charmap.Windows1251, "год;сток\n"+table(level, "Y;W")), "--encoding windows-1251", level, "сток", ""},
	{"by number", "a,b\n" + table(level, "7,V"), "--column 2", level, "b", ""},
	{"JSON array", "[" + inJSON + "]", "", level, "1", ""},
	{"JSON object", `{"name": "Huron", "level": [` + inJSON + "]}", "", level, "level", ""},
	{"JSON lines", table(level, `{"year": Y, "level": V}`), "", level, "level", ""},
	{"JSON rows", "[" + strings.TrimSuffix(table(level, "[Y, V],"), ",\n") + "]", "", level, "2", ""},
	{"ISO dates", dated("2006-01-02", 0, 0, 7, 99), "", level, "x", ""},
	{"months, day first", dated("02/01/2006", 0, 1, 0, 99), "", level, "x", ""},
	{"months, month first", dated("1/2/2006", 0, 1, 0, 99), "", level, "x", ""},
	{"months as numbers", dated("200601", 0, 3, 0, 99), "", level, "x", ""},
	{"short years", dated("Jan-06", 1, 0, 0, 99), "", level, "x", ""},
	{"timestamps", dated("2006-01-02T15:04:05Z07:00", 0, 0, 1, 99), "", level, "x", ""},
	{"quarters", "t,x\n" + rows(level, func(i int, v string) string { return fmt.Sprintf("%dQ%d,%s", 2000+i/4, i%4+1, v) }), "", level, "x", ""},
	{"year and month", "Year,Month,x\n" + rows(level, func(i int, v string) string { return fmt.Sprintf("%d,%d,%s", 2000+(i+6)/12, (i+6)%12+1, v) }), "", level, "x", ""},
	{"date and hour", "date,time,x\n" + rows(level, func(i int, v string) string { return fmt.Sprintf("2020-01-0%d,%02d:00,%s", 1+i/4, i%4*6, v) }), "", level, "x", ""},
	{"gaps allowed", dated("2006-01-02", 0, 0, 1, 5), "--time none", level, "x", ""},

	{"missing at the start", "x\nNA\n#N/A\n" + table(level, "V"), "", level, "x", "start: 2, before line 4"},
	{"missing at the end", clean + "1883,\n1884,-999\n", "--missing=-999", level, "level", "end: 2, from line 14"},
	{"JSON null", "[null," + inJSON + ",NaN]", "", level, "1", "trimmed"},
	{"a code", table(flow, "V") + "-9999\n", "", append(flow[:12:12], -9999), "1", "--missing=-9999"},
	{"a total", clean + "Total,5000\nSource: NOAA\n", "", level, "level", "before line 14"},
	{"a mistyped first value", "58o.1\n" + table(level, "V"), "", level, "58o.1", "line 1"},
	{"newest first", "year,x\n" + rows(flow, func(i int, _ string) string { return fmt.Sprint(2000-i, ",", flow[11-i]) }), "", flow, "x", "backwards"},
	{"working days", "date,x\n" + rows(level, func(i int, v string) string { return fmt.Sprintf("2024-01-%02d,%s", 1+i+i/5*2, v) }), "", level, "x", "weekends"},
	{"unknown times", "date,x\n" + table(level, "term I,V"), "", level, "x", "not checked"},
}

func TestReadsEveryForm(t *testing.T) {
	for _, c := range good {
		s, err := readOne(c.text, c.args)
		warnings := strings.Join(s.Warnings, "\n")
		if err != nil || !slices.Equal(s.Values, c.want) || s.Name != c.series || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %+v, %v", c.name, s, err)
		}
	}
}

var bad = []struct{ text, args, want string }{
	{"", "", "no numbers"},
	{"year,level\n", "", "no numbers"},
	{table(level, "Y"), "--column x", "no header"},
	{"year\n" + table(level, "Y"), "", "no column holds a series"},
	{clean, "--column depth", `one of "year", "level"`},
	{"a,b\n" + table(level, "V,V"), "", `"a", "b": choose one with --column`},
	{"a,A\n" + table(level, "V,V"), "--column a_", "both called"},
	{strings.Replace(clean, "0.42", "", 1), "", "line 8: value 7 is missing"},
	{strings.Replace(clean, "0.42", "NaN", 1), "", "line 8: value 7 is missing"},
	{strings.Replace(table(level, "V"), "0.42", "", 1), "", "line 7: value 7 is missing"},
	{strings.Replace(table(level, "V"), "0.42", "#N/A", 1), "", "line 7: value 7 is missing"},
	{"[1,\n2,\nnull,\n4]", "", "line 3: value 3 is missing"},
	{strings.Replace(clean, "0.42", "1e999", 1), "", "line 8: value 7, \"1e999\", is not finite"},
	{table(level, "V") + "Inf\n", "", "line 13: value 13"},
	{strings.Replace(clean, "580.38", "about 580", 1), "", `line 2: "about 580" is not a number`},
	{"x\n#DIV/0!\n" + table(level, "V"), "", "line 2"},
	{strings.Replace(clean, "581.68", "58l.68", 1), "", "line 13"},
	{strings.Replace(clean, "0.42", "0,42", 1), "", "line 8: \"1877,0,42\" has 3 cells"},
	{strings.Replace(table(level, "Y;V"), "0.42", "0,42", 1), "", "line 7: \"0,42\" does not have the decimal mark"},
	{"year,x\n" + table(level, "Y,V ft"), "", `line 2: "580.38 ft" is not a number`},
	{strings.ReplaceAll(table(flow, "Y;T"), ",", "."), "", "line 1: \"1.120\" may have decimals or thousands"},
	{"580,38\n581,86\n579,79\n580,39\n577,11\n", "", "--delimiter none"},
	{strings.Replace(clean, "1875", "1874", 1), "", `line 6: the time column "year" repeats`},
	{strings.Replace(clean, "1875", "1870", 1), "", "line 6: the time column \"year\" runs backwards"},
	{strings.Replace(clean, "1875,579.79\n", "", 1), "", `line 6: the time column "year" has a gap, from "1874" to "1876"`},
	{strings.Replace(table(level, "Y,V"), "1875,579.79\n", "", 1), "", "line 5: the time column \"1\" has a gap"},
	{dated("02/01/2006", 0, 1, 0, 5), "", "line 7: the time column \"when\" has a gap"},
	{dated("2006-01-02", 0, 0, 1, 9), "", "--time none"},
	{"site,year,x\n" + table(level, "a,Y,V") + table(level, "b,Y,V"), "", "--by"},
	{"[1, 2,\n3", "", "line 2: the JSON cannot be read"},
	{strings.Repeat("[", 100), "", "limit"},
	{"PK\x03\x04 ...", "", "save the series as CSV"},
	{strings.Repeat("\x00", 100), "", "not text"},
	{clean, "--column level --all-columns", "not both"},
	{clean, "--delimiter colon", "comma, none, pipe"},
}

func TestRefusalsNameTheirCause(t *testing.T) {
	for _, c := range bad {
		if s, err := readOne(c.text, c.args); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q %s: got %v, %v; want an error with %q", c.text, c.args, s.Values, err, c.want)
		}
	}
}

func TestManySeries(t *testing.T) {
	wide := "year,a,broken,note,b\n" + strings.Replace(table(level, "Y,V,Y,ok,V"), ",1875,", ",,", 1)
	long := "site,year,x\n" + strings.Replace(table(level, "a,Y,V\nbroken,Y,1\nb,Y,V"), "broken,1875,1\n", "", 1)
	for args, text := range map[string]string{"--all-columns": wide, "--by Site": long} {
		sources, err := read(text, args)
		testkit.Must(t, err)
		var names []string
		for _, source := range sources {
			names = append(names, source.Name)
			if s, err := source.Load(); (err != nil) != (source.Name == "broken") || err == nil && !slices.Equal(s.Values, level) {
				t.Errorf("%s: series %s is %v, %v", args, source.Name, s.Values, err)
			}
		}
		if !slices.Equal(names, []string{"a", "broken", "b"}) {
			t.Errorf("%s finds %q", args, names)
		}
	}
}

func TestLimits(t *testing.T) {
	if _, err := readOne(strings.Repeat("1", input.MaxLine+1), ""); err == nil || !strings.Contains(err.Error(), "line 1: it is longer than the limit") {
		t.Errorf("an overlong line gives %v", err)
	}
}

// Whatever the bytes, a series is finite and not empty, or there is an error.
func FuzzRead(f *testing.F) {
	for _, c := range good {
		f.Add(c.text, uint8(0))
	}
	for i, c := range bad {
		f.Add(c.text, uint8(i))
	}
	options := []string{"", "--all-columns", "--by 1", "--column 2", "--header yes", "--header no --time 1", "--delimiter space --decimal comma", "--skip 1 --by 2 --all-columns"}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		sources, err := read(text, options[int(choice)%len(options)])
		if err == nil && len(sources) == 0 {
			t.Fatal("there is neither a series nor an error")
		}
		for _, source := range sources {
			s, err := source.Load()
			if err == nil && (len(s.Values) == 0 || slices.ContainsFunc(s.Values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })) {
				t.Fatalf("the values are %v", s.Values)
			}
		}
	})
}
