package job_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fdinfer/fdinfer/job"
	"github.com/fdinfer/fdinfer/series/table"
)

// Is the memory of the Nile's flow 0.2?
func Example() {
	s, err := table.ReadFile("../data/nile_flow.csv", nil)
	if err != nil {
		log.Fatal(err)
	}
	j, err := job.New("test", "--null", "d=0.2", "--method", "lr")
	if err != nil {
		log.Fatal(err)
	}
	r, err := j.Run(context.Background(), s, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("d = %.2f, p = %.3f\n", r.Fit.Estimate[0], r.Tests[0].Result.PValue)
	// Output:
	// d = 0.42, p = 0.006
}
