package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Team keeps goroutines awake between loops that follow one another closely. Waking
// a core takes about 0.1 ms, which is much of a loop that lasts 1 ms. A nil *Team
// is valid, and starts goroutines for each loop.
type Team struct {
	current atomic.Pointer[task]
	closed  atomic.Bool
	members atomic.Int32 // that have not yet ended
}

// task is one loop's work, and a count of the members that are in it.
type task struct {
	work     func()
	places   atomic.Int32 // left for members to take
	inside   atomic.Int32
	finished atomic.Bool
	again    atomic.Pointer[func()] // raises a member's panic
}

// NewTeam returns a team of that many workers, the caller among them, or nil for
// one. The caller must close it.
func NewTeam(workers int) *Team {
	if workers = min(workers, runtime.GOMAXPROCS(0)); workers < 2 {
		return nil
	}
	t := new(Team)
	t.members.Store(int32(workers - 1))
	for range workers - 1 {
		go t.serve()
	}
	return t
}

// Close ends the team's goroutines, and waits for them.
func (t *Team) Close() {
	if t != nil {
		t.closed.Store(true)
		await(func() bool { return t.members.Load() == 0 })
	}
}

// await polls until ready. It gives way to other goroutines, and after a millisecond
// it sleeps between polls.
func await(ready func() bool) {
	for start := time.Now(); !ready(); {
		if time.Since(start) < time.Millisecond {
			runtime.Gosched()
		} else {
			time.Sleep(100 * time.Microsecond)
		}
	}
}

func (t *Team) serve() {
	defer t.members.Add(-1)
	var last *task
	for {
		await(func() bool { return t.closed.Load() || t.current.Load() != last })
		if t.closed.Load() {
			return
		}
		last = t.current.Load()
		last.join()
	}
}

// newTask returns work for n goroutines, the caller's among them.
func newTask(n int, work func()) *task {
	k := &task{work: work}
	k.places.Store(int32(n - 1))
	return k
}

// raise panics as the first member to panic did, if any has.
func (k *task) raise() {
	if again := k.again.Load(); again != nil {
		(*again)()
	}
}

func (k *task) join() {
	k.inside.Add(1)
	defer k.inside.Add(-1)
	defer func() {
		if v := recover(); v != nil {
			again := func() { panic(v) }
			k.again.CompareAndSwap(nil, &again)
		}
	}()
	if !k.finished.Load() && k.places.Add(-1) >= 0 {
		k.work()
	}
}

// together runs up to n copies of work, one of them on the calling goroutine. A member
// that comes after that one has ended runs none.
func (t *Team) together(n int, work func()) {
	if t == nil {
		together(n, work)
		return
	}
	k := newTask(n, work)
	t.current.Store(k)
	defer func() {
		k.finished.Store(true)
		await(func() bool { return k.inside.Load() == 0 })
		k.raise()
	}()
	work()
}
