namespace Longstep;

/// <summary>Reads [exact] and [initial]. Each variable gets a function of its own, which does not allocate.</summary>
internal sealed class FieldReader
{
    private readonly CaseDocument document;
    private readonly LawReader equation;

    public FieldReader(CaseDocument document, LawReader equation)
    {
        this.document = document;
        this.equation = equation;
        Exact = ReadExact();
        Initial = ReadInitial();
    }

    /// <summary>For each variable its exact solution in x and t, or null.</summary>
    public Func<double, double, double>?[] Exact { get; }

    public Func<double, double>[] Initial { get; }

    private IReadOnlyList<string> Variables => equation.Law.Variables;

    private Func<double, double, double>?[] ReadExact()
    {
        var scope = new Scope(document, equation.Place(equation.X, equation.T));
        return Array.ConvertAll(VariableEntries.InTable(document, "exact", Variables), entry =>
        {
            Tape? tape = entry is null ? null : new Tape([scope.Formula(entry)], [equation.X, equation.T]);
            return tape is null ? null : new Func<double, double, double>((x, t) => tape.Value(x, t));
        });
    }

    private Func<double, double>[] ReadInitial()
    {
        var scope = new Scope(document, equation.Place(equation.X, 0));
        Entry?[] entries = VariableEntries.InTable(document, "initial", Variables);
        return [.. entries.Select((entry, c) =>
        {
            var tape = new Tape([scope.Formula(entry ?? throw document.Missing($"initial.{Variables[c]}", $"{Variables[c]} = 1"))], [equation.X]);
            return new Func<double, double>(x => tape.Value(x));
        })];
    }
}
