package fdinfer_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// inspectSource visits every node of the module's code, but for tests and the given folders.
func inspectSource(t *testing.T, skipped []string, visit func(node ast.Node) (fault string)) {
	t.Helper()
	files := token.NewFileSet()
	testkit.Must(t, filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		name = filepath.ToSlash(name)
		switch {
		case err != nil:
			return err
		case entry.IsDir() && within(name, slices.Concat(exempt, skipped)...):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(files, name, nil, 0)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if fault := visit(node); fault != "" {
				t.Errorf("%v: %s", files.Position(node.Pos()), fault)
			}
		}
		return nil
	}))
}

var concreteModel = regexp.MustCompile(`^\*?spectral\.(ARFIMA|ARMA|EXP|FEXP|BasisFEXP|GCM|FGN|Custom)\b`)

// modelSwitch objects to code that asks for the type of a model, unless it asks spectral.Builtin,
// as the choice of a method that is defined for one model does.
func modelSwitch(node ast.Node) string {
	var subject ast.Expr
	var cases []ast.Expr
	collect := func(body *ast.BlockStmt) {
		for _, clause := range body.List {
			cases = append(cases, clause.(*ast.CaseClause).List...)
		}
	}
	switch node := node.(type) {
	case *ast.TypeAssertExpr:
		subject, cases = node.X, []ast.Expr{node.Type}
	case *ast.SwitchStmt:
		subject = node.Tag
		collect(node.Body)
	case *ast.TypeSwitchStmt:
		for inner := range ast.Preorder(node.Assign) {
			if assertion, ok := inner.(*ast.TypeAssertExpr); ok {
				subject = assertion.X
			}
		}
		collect(node.Body)
	}
	isModel := func(e ast.Expr) bool { return e != nil && concreteModel.MatchString(types.ExprString(e)) }
	if subject != nil && slices.ContainsFunc(cases, isModel) && !strings.HasPrefix(types.ExprString(subject), "spectral.Builtin(") {
		return "ask the model's Space, or spectral.Builtin, and not its type"
	}
	return ""
}

func TestOnlyPackageSpectralKnowsTheTypesOfModels(t *testing.T) {
	inspectSource(t, []string{"spectral"}, modelSwitch)
	checkObjects(t, modelSwitch, "_ = m.(spectral.GCM)", "switch m.(type) { case *spectral.ARMA: }", "switch m { case spectral.ARMA{P: 1}: }")
}

// ownWarning objects to code that makes a warning, or adds one to a result, itself.
func ownWarning(node ast.Node) string {
	switch node := node.(type) {
	case *ast.CallExpr:
		if types.ExprString(node.Fun) == "append" && strings.HasSuffix(types.ExprString(node.Args[0]), ".Warnings") {
			return "add a warning with warning.Add, so that it gets its code"
		}
	case *ast.CompositeLit:
		if node.Type != nil && types.ExprString(node.Type) == "warning.Warning" && len(node.Elts) > 0 {
			return "make a warning in the catalogue"
		}
	}
	return ""
}

func TestOnlyTheCatalogueMakesWarnings(t *testing.T) {
	inspectSource(t, []string{"internal/warning"}, ownWarning)
	checkObjects(t, ownWarning, `r.Warnings = append(r.Warnings, "text")`, `_ = warning.Warning{Text: "text"}`)
}

// checkObjects checks that a rule objects to each statement.
func checkObjects(t *testing.T, rule func(ast.Node) string, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		code, err := parser.ParseExpr("func() { " + statement + " }")
		testkit.Must(t, err)
		if !slices.ContainsFunc(slices.Collect(ast.Preorder(code)), func(node ast.Node) bool { return rule(node) != "" }) {
			t.Errorf("the rule allows %s", statement)
		}
	}
}
