package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// progressBar draws one line, once a run has turned out to be long. A nil bar
// draws nothing. Failures to write it are ignored, since it carries no result.
type progressBar struct {
	mutex sync.Mutex
	w     io.Writer
	next  time.Time // of the next drawing
	width int       // of the line on the screen
}

// newProgressBar returns nil unless w is a terminal.
func newProgressBar(w io.Writer) *progressBar {
	if !isTerminal(w) {
		return nil
	}
	return &progressBar{w: w, next: time.Now().Add(300 * time.Millisecond)}
}

func (b *progressBar) callback() func(name string, done, total int) {
	if b == nil {
		return nil
	}
	return b.update
}

func (b *progressBar) update(name string, done, total int) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if now := time.Now(); now.After(b.next) && total > 0 {
		const cells = 30
		line := fmt.Sprintf("%s [%-*s] %d/%d", name, cells, strings.Repeat("=", cells*done/total), done, total)
		_, _ = fmt.Fprintf(b.w, "\r%-*s", b.width, line)
		b.next, b.width = now.Add(100*time.Millisecond), max(b.width, len(line))
	}
}

func (b *progressBar) clear() {
	if b == nil {
		return
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.width > 0 {
		_, _ = fmt.Fprintf(b.w, "\r%*s\r", b.width, "")
		b.width = 0
	}
}
