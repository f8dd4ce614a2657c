module github.com/fdinfer/fdinfer

go 1.24.0

require (
	github.com/mjibson/go-dsp v0.0.0-20180508042940-11479a337f12
	golang.org/x/sys v0.41.0
	gonum.org/v1/gonum v0.17.0
)
