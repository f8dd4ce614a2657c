// Package parallel spreads a loop over goroutines, in such a way that its
// result does not depend on how many there are.
package parallel

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
)

// Loop describes N items of work, handed out in blocks.
type Loop struct {
	N     int
	Block int // items in a block, at least 1

	// Seed and a block's position together fix that block's random stream.
	Seed uint64

	// Workers is the most goroutines to use, and is capped at GOMAXPROCS.
	// Zero means that many.
	Workers int

	// Team, unless nil, supplies the goroutines.
	Team *Team

	// Progress, unless nil, is called after each block, by one goroutine at a time.
	Progress func(done, total int)
}

// Body does item i. It draws any random numbers from rng.
type Body func(i int, rng *rand.Rand)

// Run calls newBody once on each goroutine, for it to set up its work space,
// and then the returned function on that goroutine's share of the items.
// It stops between blocks if ctx ends, and returns the context's error.
// A panic on any goroutine is raised again on the caller's.
func (l Loop) Run(ctx context.Context, newBody func() Body) error {
	blocks := (l.N + l.Block - 1) / l.Block
	workers := min(runtime.GOMAXPROCS(0), blocks)
	if l.Workers > 0 {
		workers = min(workers, l.Workers)
	}
	var (
		next  atomic.Int64
		mutex sync.Mutex
		done  int
	)
	report := func(items int) {
		mutex.Lock()
		defer mutex.Unlock()
		done += items
		l.Progress(done, l.N)
	}
	work := func() {
		defer next.Store(int64(blocks)) // after a panic, the others stop too
		source := new(paddedSource)
		rng, body := rand.New(source), newBody()
		for ctx.Err() == nil {
			b := int(next.Add(1)) - 1
			if b >= blocks {
				return
			}
			source.Seed(mix(l.Seed), mix(mix(l.Seed)+uint64(b)))
			lo, hi := b*l.Block, min((b+1)*l.Block, l.N)
			for i := lo; i < hi; i++ {
				body(i, rng)
			}
			if l.Progress != nil {
				report(hi - lo)
			}
		}
	}
	l.Team.together(workers, work)
	return ctx.Err()
}

// Stream returns a generator that the seed fixes, and that is unrelated to those
// of a loop with the same seed.
func Stream(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(mix(^seed), mix(mix(^seed)))) }

// paddedSource keeps a generator's state, which every draw writes, off the
// cache lines of other goroutines.
type paddedSource struct {
	rand.PCG
	_ [112]byte
}

// together runs n copies of work, one of them on the calling goroutine.
func together(n int, work func()) {
	var group sync.WaitGroup
	k := newTask(n, work)
	defer func() {
		group.Wait()
		k.raise()
	}()
	for range n - 1 {
		group.Add(1)
		go func() {
			defer group.Done()
			k.join()
		}()
	}
	work()
}

// mix is the output function of SplitMix64 (Steele, Lea and Flood, 2014). It
// sends neighbouring seeds to unrelated states.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// BlockFor returns a block size for items that each pass over size values:
// large enough to hide the hand-over, and small enough to stop promptly.
func BlockFor(size int) int { return max(1, min(128, (1<<17)/max(size, 1))) }
