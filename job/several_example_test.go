package job_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fdinfer/fdinfer/job"
	"github.com/fdinfer/fdinfer/series/table"
)

// Does the indicator lead the sales?
func ExampleJob_Against() {
	sources, err := table.ScanFile("../data/bj_sales.csv", &table.Options{Columns: []string{"lead", "sales"}})
	if err != nil {
		log.Fatal(err)
	}
	indicator, err := sources[0].Load()
	if err != nil {
		log.Fatal(err)
	}
	sales, err := sources[0].With[0].Load()
	if err != nil {
		log.Fatal(err)
	}
	j, err := job.New("coherence")
	if err != nil {
		log.Fatal(err)
	}
	if j, err = j.Against(sales); err != nil {
		log.Fatal(err)
	}
	res, err := j.Run(context.Background(), indicator, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the sales follow by", res.Coherence.Delay.Steps, "steps")
	// Output: the sales follow by 3 steps
}
