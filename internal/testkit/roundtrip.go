package testkit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"testing"
)

// RoundTrip checks that a result marshals alike by value and by pointer, that it decodes,
// and that what is decoded marshals and prints as the original does. It also checks that an
// empty object does not decode. It returns what was decoded.
func RoundTrip[T any](t testing.TB, result *T) *T {
	t.Helper()
	byPointer, err := json.Marshal(result)
	Must(t, err)
	byValue, err := json.Marshal(*result)
	Must(t, err)
	if !bytes.Equal(byPointer, byValue) {
		t.Errorf("%T marshals as %s, and its value as %s", result, byPointer, byValue)
	}
	decoded := new(T)
	Must(t, json.Unmarshal(byPointer, decoded))
	again, err := json.Marshal(decoded)
	Must(t, err)
	if !bytes.Equal(byPointer, again) {
		t.Errorf("%T marshals as %s, and once decoded as %s", result, byPointer, again)
	}
	if _, prints := any(result).(fmt.Stringer); prints && fmt.Sprint(decoded) != fmt.Sprint(result) {
		t.Errorf("%T prints as\n%v\nand once decoded as\n%v", result, result, decoded)
	}
	if json.Unmarshal([]byte("{}"), new(T)) == nil {
		t.Errorf("an empty object passes for a %T", result)
	}
	return decoded
}
