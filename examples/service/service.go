package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"

	"github.com/fdinfer/fdinfer/job"
)

// service is the handler. A request holds a token of admitted from before its body
// is read, which bounds the memory, and one of working while it uses the cores.
type service struct {
	limits
	admitted, working chan struct{}
}

func newService(l limits) *service {
	return &service{l, make(chan struct{}, l.concurrency+l.queue), make(chan struct{}, l.concurrency)}
}

// answer is a status and a JSON object.
type answer struct {
	status int
	body   []byte
}

func refuse(status int, format string, args ...any) answer {
	body, _ := json.Marshal(map[string]string{"error": fmt.Sprintf(format, args...)}) // strings always marshal
	return answer{status, body}
}

func (s *service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	a := s.route(w, r)
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(a.status)
	_, _ = w.Write(append(a.body, '\n')) // it fails only if the client has left
}

func (s *service) route(w http.ResponseWriter, r *http.Request) answer {
	switch r.URL.Path {
	case "/health":
		return answer{http.StatusOK, fmt.Appendf(nil, `{"admitted":%d,"working":%d}`, len(s.admitted), len(s.working))}
	case "/fit", "/test", "/interval", "/forecast":
	default:
		return refuse(http.StatusNotFound, "there is no %.40q: POST to /fit, /test, /interval or /forecast", r.URL.Path)
	}
	switch {
	case r.Method != http.MethodPost:
		w.Header().Set("Allow", http.MethodPost)
		return refuse(http.StatusMethodNotAllowed, "POST a JSON object with the series in its member values")
	case r.URL.RawQuery != "":
		return refuse(http.StatusBadRequest, "give the options as members of the JSON object, and not in the URL")
	case r.ContentLength > s.body:
		return s.tooLarge()
	}
	select {
	case s.admitted <- struct{}{}:
		defer func() { <-s.admitted }()
	default:
		w.Header().Set("Retry-After", "1")
		return refuse(http.StatusTooManyRequests, "the service has its limit of %d requests in hand: try again later", cap(s.admitted))
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, s.body))
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return s.tooLarge()
	case errors.Is(err, os.ErrDeadlineExceeded):
		return refuse(http.StatusRequestTimeout, "the request did not arrive within the limit of %v", s.transfer)
	case err != nil:
		return refuse(http.StatusBadRequest, "the request cannot be read: %v", err)
	}
	// The request's own context ends when the client leaves.
	ctx, cancel := context.WithTimeout(r.Context(), s.timeout)
	defer cancel()
	select {
	case s.working <- struct{}{}:
		defer func() { <-s.working }()
		return s.analyse(ctx, r.URL.Path[1:], body)
	case <-ctx.Done():
		return s.tooSlow()
	}
}

func (s *service) tooLarge() answer {
	return refuse(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %d bytes: send a shorter series, or fewer digits", s.body)
}

func (s *service) tooSlow() answer {
	return refuse(http.StatusServiceUnavailable, "there was no result within the limit of %v: try again later, or ask for fewer draws or methods", s.timeout)
}

// analyse answers 400 where the command's status would be that of bad usage, and
// 422 where it would be that of bad data.
func (s *service) analyse(ctx context.Context, verb string, body []byte) answer {
	request, err := job.ParseRequest(body)
	if err != nil {
		return refuse(http.StatusBadRequest, "%v", err)
	}
	j, err := request.Job(verb)
	if err != nil {
		return refuse(http.StatusBadRequest, "%v", err)
	}
	request.Name = cmp.Or(request.Name, "values")
	input, err := request.Series()
	if err != nil {
		return refuse(http.StatusUnprocessableEntity, "%v", err)
	}
	outcome, err := j.Run(ctx, input, &job.Options{MaxWork: s.work, MaxDraws: s.draws})
	if err != nil && ctx.Err() != nil {
		return s.tooSlow()
	} else if err != nil {
		return refuse(http.StatusUnprocessableEntity, "%v", err)
	}
	result, err := outcome.MarshalJSON()
	if err != nil {
		return refuse(http.StatusInternalServerError, "%v", err)
	}
	return answer{http.StatusOK, result}
}
