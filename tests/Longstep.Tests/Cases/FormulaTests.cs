using CsCheck;

namespace Longstep.Tests;

public class FormulaTests
{
    [Theory]
    [InlineData("-x^2", -9)]
    [InlineData("2^x^2", 512)]
    [InlineData("2**-x", 0.125)]
    [InlineData("12 / x / 2 - 1 - 1", 0)]
    [InlineData("1 + 2*x^2", 19)]
    [InlineData("1.5D-1 + .85 + 2. + 1e1", 13)]
    [InlineData("if(x < 3, 1, 2) + if(x <= 3, 10, 20)", 12)]
    [InlineData("(1 < x < 2) + 2*(2 < x < 4)", 2)]
    [InlineData("x > 5 and x > 6 or x == 3", 1)]
    [InlineData("not x != 3 && (0 || 1)", 1)]
    [InlineData("max(1, x, 2) + min(x, -1) + clamp(x, 0, 1)", 3)]
    [InlineData("mod(-x, 2) + floor(x/2) + ceil(x/2) + round(-x/2)", 2)]
    [InlineData("hypot(x, 4) + cbrt(-9*x) + log10(1000) + log2(8) + ln(e)", 9)]
    [InlineData("asinh(sinh(-x)) + acosh(cosh(x)) + atanh(tanh(x/6)) + sech(0)", 1.5)]
    [InlineData("SIN(pi/2) + erf(x) + erfc(x) + step(x - 3) + sign(-x)", 2)]
    [InlineData("2 × x − 1", 5)]
    public void FormulasMeanWhatTheyDoInMathematics(string formula, double expected) =>
        Assert.Equal(expected, Initial(formula)(3)[0], 1e-13);

    [Theory]
    [InlineData("2x", "Write * for a product")]
    [InlineData("sin(x", "closing )")]
    [InlineData("x +", "ends where it needs a number")]
    [InlineData("sine(x)", "Did you mean sin?")]
    [InlineData("viscosty * x", "Did you mean viscosity?")]
    [InlineData("if(x = 1, 2, 3)", "Write == to compare")]
    [InlineData("if(x, 2)", "if(condition, then, otherwise)")]
    [InlineData("x(1 - x)", "x*(...)")]
    [InlineData("0,5 * x", "Decimals take a point")]
    [InlineData("1/0", "finite")]
    [InlineData("1e999", "too large")]
    public void ABadFormulaNamesItsLineAndTheFix(string formula, string fix)
    {
        var error = Assert.Throws<InputException>(() => Initial(formula));
        Assert.Equal(("initial.u", 8), (error.Key, error.Line));
        Assert.Contains(fix, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void EveryListedFunctionCanBeCalled() =>
        Assert.All(FormulaFunctions.All, name =>
            Assert.Contains([1, 2, 3], count => FormulaFunctions.Call(name, Expr.Symbols(count)) is not null)
        );

    [Fact]
    public void ConstantsReferToEachOtherInAnyOrderAndGiveNumbersAnywhere()
    {
        Problem problem = Case.Parse(
            CaseFolder.Burgers + "[constants]\nwave = 'k * x'\nk = '2*n'\nn = 3",
            "initial.u=wave",
            "mesh.elements=4*n",
            "mesh.domain=[0, 2*pi]",
            "time.dt=1/65"
        ).Problem;
        Assert.Equal(
            (12, 12, 2 * Math.PI, 1.0 / 65),
            (problem.Initial(2)[0], problem.Mesh.Elements, problem.Mesh.Right, problem.Time.Dt)
        );
    }

    [Theory]
    [InlineData("a = 'b'\nb = 'a + 1'", "by way of itself")]
    [InlineData("a = 1\nunused = '2 +'", "constants.unused")]
    [InlineData("a = 1\nt = 2", "not x or t")]
    public void BadConstantsAreRefused(string constants, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InputException>(() =>
                    Case.Parse($"{CaseFolder.Burgers}[constants]\n{constants}", "initial.u=a")
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void FormulasPastTheLimitsAreRefused()
    {
        string chain = string.Concat(Enumerable.Range(0, 1500).Select(i => $"c{i} = 'c{i + 1}'\n"));
        string many = string.Concat(
            Enumerable.Range(0, 10).Select(i => $"c{i} = '{string.Concat(Enumerable.Repeat("x+", 4000))}c{i + 1}'\n")
        );
        Action[] attempts =
        [
            () => Initial(new string('(', 4000) + "x" + new string(')', 4000)),
            () => Initial(new string('-', 9000) + "x"),
            () => Initial(string.Concat(Enumerable.Repeat("x^", 4000)) + "x"),
            () => Initial(string.Concat(Enumerable.Repeat("x+", 6000)) + "x"),
            () => Case.Parse($"{CaseFolder.Burgers}[constants]\n{chain}", "initial.u=c0"),
            () => Case.Parse($"{CaseFolder.Burgers}[constants]\n{many}c10 = 1", "initial.u=c0"),
        ];
        Assert.All(attempts, attempt =>
            Assert.Contains("limit", Assert.Throws<InputException>(attempt).Message, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void DerivativesOfSharedFormulasDoNotBlowUp()
    {
        // Written out, this flux would have 2^40 terms.
        string constants = string.Concat(Enumerable.Range(0, 40).Select(i => $"c{i} = 'c{i + 1} * sin(c{i + 1})'\n"));
        Law law = Case.Parse(
            $"{CaseFolder.Burgers}[constants]\n{constants}c40 = 'u'",
            "equation={type=custom, variables=[u], flux=[c0]}"
        ).Problem.Law;
        Assert.InRange(Calculus.Order(law.Jacobian(Expr.Symbols(1), new(0, 0))).Count, 80, 400);
    }

    [Fact]
    public void DerivativesMatchDifferences()
    {
        string[] shapes =
        [
            "(A + B)",
            "(A - B)",
            "A * B",
            "-(A)",
            "A / (2 + (B)^2)",
            "sqrt(1 + (A)^2)",
            "exp(sin(A))",
            "log(2 + cos(A))",
            "tan(tanh(A))",
            "sinh(sin(A))",
            "cosh(sin(A))",
            "asin(sin(A)/2)",
            "acos(sin(A)/2)",
            "atan(A)",
            "atan2(A, 2 + sin(B))",
            "erf(A)",
            "(2 + sin(A))^cos(B)",
            "abs(A)^2.3",
            "(2 + sin(A))^-1.5",
            "min(A, B)",
            "max(A, B)",
            "if(A < 0.3, B, sin(A))",
            "mod(A, 7.1)",
        ];
        Gen<string> Formulas(int depth) =>
            depth == 0
                ? Seeded.OneOf("x", "x", "0.7", "(1.3*x)")
                : Gen.Select(Seeded.OneOf(shapes), Formulas(depth - 1), Formulas(depth - 1), (shape, a, b) =>
                    shape.Replace("A", a, StringComparison.Ordinal).Replace("B", b, StringComparison.Ordinal)
                );
        var document = new CaseDocument(CaseFolder.Burgers, "case", "", []);
        int compared = 0;
        foreach (
            (string text, double point) in Seeded.Draw(
                Gen.Select(Formulas(3), Gen.Int[-1000, 1000].Select(i => i * 0.002 + 0.00071)),
                2000
            )
        )
        {
            Expr x = Expr.Symbol(),
                formula = new Scope(document, ("x", x)).Formula(new Entry("f", text, "case", 1));
            var tape = new Tape([formula], [x]);
            Func<double, double> f = at => tape.Value(at);
            double Difference(double h) => (f(point + h) - f(point - h)) / (2 * h);
            double expected = Difference(1e-6),
                tolerance = 1e-6 * (1 + Math.Abs(expected) + Math.Abs(f(point)));

            // Differences mean nothing across a kink.
            if (Math.Abs(Difference(2e-6) - expected) < tolerance / 10)
            {
                compared++;
                Assert.True(
                    Math.Abs(new Tape(Calculus.Derive([formula], x), [x]).Value(point) - expected) < tolerance,
                    $"{text} at {point}"
                );
            }
        }

        Assert.InRange(compared, 1950, 2000);
    }

    private static Func<double, double[]> Initial(string formula) =>
        Case.Parse(CaseFolder.Burgers.Replace("sin(2*pi*x)", formula, StringComparison.Ordinal)).Problem.Initial;
}
