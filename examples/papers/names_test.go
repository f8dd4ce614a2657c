package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// declared returns the names in the public packages, as pkg.Name, pkg.Type.Method and pkg.Type.Field.
func declared(t *testing.T) map[string]bool {
	t.Helper()
	names := map[string]bool{}
	for _, folder := range []string{
		"empirical", "figure", "orthogonal", "periodogram", "saddlepoint", "saddlepoint/quadform", "saddlepoint/spbb",
		"spectral", "testing", "whittle",
	} {
		paths, err := filepath.Glob(filepath.Join(testkit.Root(t), folder, "*.go"))
		testkit.Must(t, err)
		for _, path := range paths {
			if strings.HasSuffix(path, "_test.go") {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			testkit.Must(t, err)
			ast.Inspect(file, func(node ast.Node) bool { return declare(names, file.Name.Name+".", node) })
		}
	}
	return names
}

// declare adds the names that a node declares, and reports whether those inside it may declare more.
func declare(names map[string]bool, prefix string, node ast.Node) bool {
	switch node := node.(type) {
	case *ast.FuncDecl:
		if node.Recv != nil {
			prefix += strings.TrimPrefix(types.ExprString(node.Recv.List[0].Type), "*") + "."
		}
		names[prefix+node.Name.Name] = true
	case *ast.TypeSpec:
		names[prefix+node.Name.Name] = true
		ast.Inspect(node.Type, func(inner ast.Node) bool { return declare(names, prefix+node.Name.Name+".", inner) })
	case *ast.ValueSpec:
		for _, name := range node.Names {
			names[prefix+name.Name] = true
		}
	case *ast.Field:
		for _, name := range node.Names {
			names[prefix+name.Name] = true
		}
	default:
		return true
	}
	return false
}

var (
	codeSpan      = regexp.MustCompile("`([^`\n]+)`")
	qualifiedName = regexp.MustCompile(`^[a-z]+(\.[A-Z]\w*)+$`)
	helpWord      = regexp.MustCompile(`[\w-]+`)
)

func TestWhatThePageCitesExists(t *testing.T) {
	names, help := declared(t), map[string][]string{}
	if !names["whittle.Options.Uncentred"] || names["whittle.Uncentred"] {
		t.Fatal("the names are not read rightly")
	}
	for _, span := range codeSpan.FindAllStringSubmatch(published(t), -1) {
		switch text, words := span[1], strings.Fields(span[1]); {
		case qualifiedName.MatchString(text) && !names[text]:
			t.Errorf("the library has no %s", text)
		case strings.HasPrefix(text, "examples/"):
			_, err := os.Stat(filepath.Join(testkit.Root(t), text))
			testkit.Must(t, err)
		case words[0] == "fdinfer" && len(words) > 1:
			verb := words[1]
			if help[verb] == nil {
				help[verb] = helpWord.FindAllString(command.Output(t, "", verb, "--help"), -1)
			}
			for _, word := range helpWord.FindAllString(text, -1) {
				if !slices.Contains(help[verb], word) {
					t.Errorf("the help of fdinfer %s does not mention %s", verb, word)
				}
			}
		}
	}
}
