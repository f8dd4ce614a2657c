package warning_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/warning"
)

func TestEveryTextHasOneCode(t *testing.T) {
	for _, test := range []struct{ texts, codes, want []string }{
		{nil, nil, nil},
		{[]string{"a", "b"}, []string{"x", "y"}, []string{"x", "y"}},
		{[]string{"a", "b"}, []string{"x"}, []string{"x", "uncoded"}},
		{[]string{"b"}, []string{"x", "y"}, []string{"uncoded"}},
	} {
		texts, codes := warning.Encode(test.texts, test.codes).Decode()
		if !slices.Equal(texts, test.texts) || !slices.Equal(codes, test.want) {
			t.Errorf("%q with %q: got %q with %q, want the codes %q", test.texts, test.codes, texts, codes, test.want)
		}
	}
}

func TestAddKeepsCodesBesideTheirTexts(t *testing.T) {
	texts, codes := []string{"a user's own"}, []string(nil)
	warning.Add(&texts, &codes, warning.FailedReplicates(3, 99))
	if want := []string{"uncoded", "failed_replicates"}; len(texts) != 2 || !slices.Equal(codes, want) {
		t.Errorf("got %q with %q, want the codes %q", texts, codes, want)
	}
}

func TestNoWarningsAreEmptyLists(t *testing.T) {
	data, err := json.Marshal(warning.Encode(nil, nil))
	if want := `{"warnings":[],"warning_codes":[]}`; err != nil || string(data) != want {
		t.Errorf("got %s and %v, want %s", data, err, want)
	}
}
