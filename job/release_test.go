package job_test

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"reflect"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/job"
)

// dropNewKeys deletes from got, at every depth, the keys that stored does not have.
func dropNewKeys(got, stored any) {
	switch got := got.(type) {
	case map[string]any:
		members, _ := stored.(map[string]any)
		maps.DeleteFunc(got, func(key string, _ any) bool {
			_, old := members[key]
			return !old
		})
		for key, member := range got {
			dropNewKeys(member, members[key])
		}
	case []any:
		items, _ := stored.([]any)
		for i := range min(len(got), len(items)) {
			dropNewKeys(got[i], items[i])
		}
	}
}

func TestOutputOfTheReleaseDecodesAndMarshalsBack(t *testing.T) {
	file, err := os.ReadFile("../compat/testdata/commands.jsonl")
	testkit.Must(t, err)
	objects := 0
	for line := range bytes.Lines(file) {
		var run struct {
			Args   string
			Output []json.RawMessage
		}
		testkit.Must(t, json.Unmarshal(line, &run))
		for _, object := range run.Output {
			objects++
			var r job.Result
			if err := json.Unmarshal(object, &r); err != nil {
				t.Errorf("%s: %v", run.Args, err)
				continue
			}
			again, err := json.Marshal(testkit.RoundTrip(t, &r))
			testkit.Must(t, err)
			var got, stored any
			testkit.Must(t, json.Unmarshal(again, &got))
			testkit.Must(t, json.Unmarshal(object, &stored))
			dropNewKeys(got, stored)
			if !reflect.DeepEqual(got, stored) {
				t.Errorf("%s: the release wrote\n%s\nwhich marshals back as\n%s", run.Args, object, again)
			}
		}
	}
	if objects == 0 {
		t.Error("no output is stored")
	}
}
