namespace Longstep;

/// <summary>All that a run needs to go on. Its fields pass through memory one variable at a time.</summary>
/// <param name="Values">Those of the parts' <see cref="Section"/>s.</param>
/// <param name="Fields">The names of the fields that have the shape of a state. The first is <see cref="State"/>.</param>
/// <param name="Row">
/// Gives a variable of a field at the nodes of this process's slab (<see cref="Slabs"/>). All processes ask together.
/// </param>
internal sealed record SavedRun(OrderedDictionary<string, Array> Values, string[] Fields, Func<int, int, double[]> Row)
{
    public const string State = "conserved",
        AverageSums = "average_sums",
        Seconds = "stepper/seconds";

    // Begins a SimulationState.Control that has names. One of an earlier release begins with a count or a time.
    private const double NamedMark = -0.5;

    // Two more values in it: the names of the fields, and whether those hold only the slab of one process.
    private const string FieldsName = "fields",
        SlabName = "slab";

    private static readonly Type[] Types = [typeof(double), typeof(long), typeof(string)];

    /// <summary>From a whole state, or from the slab of one that <see cref="ToState"/> gave on this process.</summary>
    public static SavedRun Of(SimulationState state, Problem problem)
    {
        OrderedDictionary<string, Array>? named = state.Control is [NamedMark, ..] ? Decode(state.Control) : null;
        bool isSlab = named?.ContainsKey(SlabName) ?? state.Control is [< 0, ..];
        (int first, int elements) = Slabs.Of(problem.Processes!, problem.Grid.Elements);
        (int nodes, int size) = (problem.Grid.Cube.Nodes, problem.Law.Size);
        long length = isSlab ? elements * nodes : problem.Grid.NodeCount;
        double[] Row(int field, int variable) =>
            state
                .Conserved.AsSpan(
                    (int)((field * size + variable) * length) + (isSlab ? 0 : first * nodes),
                    elements * nodes
                )
                .ToArray();

        // Release 2 began a slab with minus its rows.
        SavedRun saved = named is not null
            ? new(named, named.GetValueOrDefault(FieldsName) as string[] ?? [], Row)
            : PositionalControl.Migrate(
                state.Control[(isSlab ? 1 : 0)..],
                (int)(isSlab ? -state.Control[0] : state.Conserved.Length / length),
                problem,
                Row
            );
        Section.RequireFit(state.Conserved.Length == saved.Fields.Length * size * length);
        return saved;
    }

    public SimulationState ToState(Problem problem)
    {
        OrderedDictionary<string, Array> values = new(Values) { [FieldsName] = Fields };
        if (problem.Processes!.Count > 1)
        {
            values[SlabName] = new long[] { problem.Processes.Rank };
        }

        int size = problem.Law.Size;
        return new(
            [.. Enumerable.Range(0, Fields.Length * size).SelectMany(row => Row(row / size, row % size))],
            Encode(values)
        );
    }

    // Each value is its name, its type, its length and its items. A text is its length and its characters.
    private static double[] Encode(OrderedDictionary<string, Array> values)
    {
        static double[] Text(string text) => [text.Length, .. text.Select(letter => (double)letter)];
        List<double> numbers = [NamedMark];
        foreach ((string name, Array items) in values)
        {
            numbers.AddRange([.. Text(name), Array.IndexOf(Types, items.GetType().GetElementType()), items.Length]);
            foreach (object item in items)
            {
                numbers.AddRange(item is string text ? Text(text) : [item is long count ? count : (double)item]);
            }
        }

        return [.. numbers];
    }

    private static OrderedDictionary<string, Array> Decode(double[] control)
    {
        var rest = new Queue<double>(control[1..]);
        double Number()
        {
            Section.RequireFit(rest.TryDequeue(out double number));
            return number;
        }

        TNumber[] List<TNumber>(Func<TNumber> item)
        {
            double length = Number();
            Section.RequireFit(length >= 0 && length <= rest.Count);
            return [.. Enumerable.Range(0, (int)length).Select(_ => item())];
        }

        string Text() => new(List(() => (char)Number()));

        OrderedDictionary<string, Array> values = [];
        while (rest.Count > 0)
        {
            values[Text()] = Number() switch
            {
                0 => List(Number),
                1 => List(() => (long)Number()),
                _ => List(Text),
            };
        }

        return values;
    }
}
