package parallel_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/parallel"
	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestATeamChangesNoResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	team := parallel.NewTeam(4)
	defer team.Close()
	for n := range 200 {
		var results [2][]uint64
		for i, with := range []*parallel.Team{nil, team} {
			results[i] = make([]uint64, n)
			testkit.Must(t, parallel.Loop{N: n, Block: 3, Workers: 1 + n%4, Team: with}.Run(t.Context(), func() parallel.Body {
				return func(j int, rng *rand.Rand) { results[i][j] += rng.Uint64() }
			}))
		}
		if !slices.Equal(results[0], results[1]) {
			t.Fatalf("%d items give %v", n, results)
		}
	}
}

func TestATeamPassesOnAPanic(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	team := parallel.NewTeam(2)
	defer team.Close()
	defer func() {
		if v := recover(); v != "member" {
			t.Errorf("the caller sees %v", v)
		}
	}()
	// Whichever goroutine takes the first item waits for the other to take the second.
	second := make(chan struct{})
	testkit.Must(t, parallel.Loop{N: 2, Block: 1, Team: team}.Run(t.Context(), func() parallel.Body {
		return func(i int, _ *rand.Rand) {
			if i == 1 {
				close(second)
				panic("member")
			}
			<-second
		}
	}))
}
