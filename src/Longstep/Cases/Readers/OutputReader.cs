namespace Longstep;

/// <summary>Reads what [output] asks to be measured.</summary>
internal sealed class OutputReader(CaseDocument document, LawReader equation, Grid grid)
{
    private const string IntegralsKey = "output.integrals",
        ForcesKey = "output.forces",
        AverageKey = "output.average_from";

    public double[][] ReadProbes()
    {
        if (document.Find("output.probes") is not { Items.Length: > 0 } entry)
        {
            return [];
        }

        entry.Require(
            entry.Items.Length <= Limits.Probes,
            $"output.probes has more than the limit of {Limits.Probes} points; use fewer."
        );

        // A point of a line is a plain number, and one point of a plane or a space may come without the outer brackets.
        entry.Require(
            !grid.IsLine || !MeshReader.HasLists(entry),
            $"output.probes has a list for a point, but the domain has one dimension; give plain numbers, as in [0.25, 0.5]."
        );
        return Array.ConvertAll(grid.IsLine || MeshReader.HasLists(entry) ? entry.Items : [entry], item =>
        {
            if (item.Items.Length != grid.Dimensions)
            {
                string example = string.Join(", ", Enumerable.Repeat("0.5", grid.Dimensions));
                throw entry.WrongType($"a list of points with {grid.Dimensions} coordinates each, as in [[{example}]]");
            }

            double[] point = document.Numbers(item);
            item.Require(
                grid.Locate(point) is not null,
                $"output.probes has {Fault.Describe(point)}; each point must lie in the domain{grid.Extent(", ")}."
            );
            return point;
        });
    }

    public string[] ReadForces()
    {
        Entry? entry = document.Find(ForcesKey);
        entry?.Require(
            equation.Law.Fluid is not null,
            $"{ForcesKey} needs a gas or shallow water; for this law, remove it."
        );
        return [.. (entry?.Items ?? []).Select(BoundaryName).Distinct()];
    }

    public double? ReadAverageFrom(double end)
    {
        double? from = document.Number(AverageKey);
        if (from is null or >= 0 && !(from >= end))
        {
            return from;
        }

        // A short trial run, from --set, ends before a file's averages begin.
        return from > 0 && document.Unless("time.end", AverageKey) is null
            ? null
            : throw document.Error(
                AverageKey,
                $"{AverageKey} is {from}; it must be 0 or more, and before time.end, which is {end}."
            );
    }

    public OrderedDictionary<string, Integrand> ReadIntegrals()
    {
        OrderedDictionary<string, Integrand> integrals = [];
        foreach (Entry entry in document.Under(IntegralsKey))
        {
            entry.Require(
                entry.Name.Length > 0
                    && entry.Name != "t"
                    && entry.Name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-' or ' '),
                $"\"{Spelling.Shorten(entry.Name)}\" cannot name an integral; use letters, digits, _ and -, and not t alone."
            );
            entry.Require(
                integrals.Count < Limits.Integrals,
                $"{IntegralsKey} has more than the limit of {Limits.Integrals} formulas; use fewer."
            );
            Integrand integrand = at =>
                new Scope(document, equation.AllNames(at.State, at.Site.Position, at.Time))
                {
                    Derivative = at.Derivative,
                }.Formula(entry);
            try
            {
                integrand(new FieldPoint(equation.Law));
            }
            catch (InputException error) when (error.File is null)
            {
                throw entry.Error($"in {entry.Key}, {error.Cause}");
            }

            integrals[entry.Name] = integrand;
        }

        return integrals;
    }

    private string BoundaryName(Entry item)
    {
        string typed = item.Value is double ? item.Canonical : item.Text;
        return document.Mesh.FindBoundary(typed, grid.Boundaries) is >= 0 and var side
            ? grid.Boundaries[side]
            : throw item.Error(
                $"{ForcesKey} has \"{Spelling.Shorten(typed)}\", and the mesh has no boundary of that name. {Spelling.Hint(typed, grid.Boundaries)}"
            );
    }
}
