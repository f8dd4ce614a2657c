package orthogonal

import (
	"context"
)

// WithContext returns a copy of the options, which may be nil, under which a function
// stops with the error of ctx once that ends.
func (o *Options) WithContext(ctx context.Context) *Options {
	bound := orDefault(o)
	bound.ctx = &ctx
	return &bound
}

// WithContext is as [Options.WithContext], for [Compare].
func (opts *CompareOptions) WithContext(ctx context.Context) *CompareOptions {
	bound := orDefault(opts)
	bound.ctx = &ctx
	return &bound
}

// WithContext is as [Options.WithContext], for [SelectShifts].
func (opts *SelectOptions) WithContext(ctx context.Context) *SelectOptions {
	bound := orDefault(opts)
	bound.ctx = &ctx
	return &bound
}

// contextOf returns the context that options hold, if any. They hold it by pointer, so
// that comparing them cannot panic.
func contextOf(held *context.Context) context.Context {
	if held == nil || *held == nil {
		return context.Background()
	}
	return *held
}

func (o *Options) context() context.Context { return contextOf(orDefault(o).ctx) }

// orDefault returns a copy of options, which are zero for nil.
func orDefault[T Options | CompareOptions | SelectOptions](opts *T) (o T) {
	if opts != nil {
		o = *opts
	}
	return o
}
