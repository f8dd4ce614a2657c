package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
)

// Command is the command fdinfer, for tests that compare a program's answers with its own.
type Command struct{ path func() (string, error) }

// Provide runs the tests of a package, and is called from its TestMain. The command is built
// from the module in the folder root when a test first needs it, and is removed at the end.
func (c *Command) Provide(m *testing.M, root string) {
	var dir string
	c.path = sync.OnceValues(func() (_ string, err error) {
		if dir, err = os.MkdirTemp("", "fdinfer"); err != nil {
			return "", err
		}
		build := exec.Command("go", "build", "-C", root, "-buildvcs=false", "-tags", buildTags(), "-o", dir, "./cmd/fdinfer")
		if output, err := build.CombinedOutput(); err != nil {
			return "", fmt.Errorf("the command cannot be built: %w\n%s", err, output)
		}
		return filepath.Join(dir, "fdinfer"), nil
	})
	m.Run()
	_ = os.RemoveAll(dir) // the tests have ended, so a failure has nowhere to go
}

// buildTags returns those of the running test. They choose the kernels, and so the last digits.
func buildTags() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "-tags" {
				return setting.Value
			}
		}
	}
	return ""
}

// Output returns what the command writes for some arguments. It must succeed.
func (c *Command) Output(tb testing.TB, stdin string, args ...string) string {
	tb.Helper()
	path, err := c.path()
	Must(tb, err)
	var stderr strings.Builder
	run := exec.Command(path, args...)
	run.Stdin, run.Stderr = strings.NewReader(stdin), &stderr
	output, err := run.Output()
	if err != nil {
		tb.Fatalf("fdinfer %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return string(output)
}
