namespace Longstep;

/// <summary>Finds data that the mesh does not resolve. It keeps no field of the run alive.</summary>
internal sealed class DataDoubts(Problem problem, DgSystem system, double[] sampleTimes)
{
    // The data are compared with their polynomials at about this many points. A mesh with more nodes is taken on trust.
    private const int FinePoints = 4000;

    // Relative to how much the data vary: the mean misfit that is doubted.
    private const double MostMisfit = 0.1;

    // Relative to all that a source gives: the error in its integral that is doubted.
    private const double MostLoss = 0.01;

    private const double NegligibleMisfit = 1e-9;

    private readonly Layout layout = system.Space.Layout;
    private readonly double[] sizes = system.Ranges.InitialSizes;
    private readonly bool samplesSource = system.Source is { Singular: null, Cuts: null };

    public IEnumerable<string> Find()
    {
        Law law = problem.Law;
        if (ThinLayer() is { } layerX)
        {
            yield return Doubts.Text(
                $"the law has a layer at x = {layerX:G6} that holds fewer than two nodes, so the run all but misses it; put mesh.edges on both of its sides."
            );
        }

        if (2 * layout.Mesh.NodeCount > FinePoints)
        {
            yield break;
        }

        string Unresolved(string what, double place) =>
            Doubts.Text(
                $"the mesh does not resolve {what} near x = {place:G6}; use more elements, or grade the mesh toward there."
            );
        if (problem.NodalInitial is null && Misfit(problem.Initial) is (int variable, double x))
        {
            yield return Unresolved($"the initial {law.Variables[variable]}", x);
        }

        if (law.Ground is { IsSurface: true } ground && Misfit(place => [ground.Height(place)]) is (_, double groundX))
        {
            yield return Unresolved(ground.Key, groundX);
        }

        if (law.Area is { } area && Misfit(place => [area(place)]) is (_, double areaX))
        {
            yield return Unresolved("equation.area", areaX);
        }

        if (law.Source is not null && LostSource() is { } sourceX)
        {
            yield return Unresolved("equation.source", sourceX);
        }
    }

    private double? ThinLayer()
    {
        Site at = Site.Symbolic();
        Expr[] u = Expr.Symbols(layout.Variables);
        Expr[] terms = [.. problem.Law.Flux(u, at), .. problem.Law.DiffusionMatrix(u, at)];
        var switches = new Switches(layout, terms, at.X);
        if (switches.IsEmpty)
        {
            return null;
        }

        var tape = new Tape(
            Calculus.Substitute(terms, [.. u, at.Time], [.. sizes.Select(size => (Expr)(size > 0 ? size : 1)), 0]),
            [at.X]
        );
        for (int element = 0; element < layout.Elements; element++)
        {
            double[] cuts = [-1, .. switches.In(element), 1];
            for (int layer = 0; cuts.Length > 2 && layer + 1 < cuts.Length; layer++)
            {
                (double from, double to) = (cuts[layer], cuts[layer + 1]);
                double x = layout.Mesh.Position(element, (from + to) / 2),
                    width = layout.Mesh.Width(element) * (to - from) / 2;
                bool Differs(double other) =>
                    tape.Evaluate(x)
                        .Zip(tape.Evaluate(other))
                        .Any(pair => Math.Abs(pair.First - pair.Second) > MostMisfit * Math.Abs(pair.First));
                if (
                    layout.Element.Nodes.Count(node => node >= from && node <= to) < 2
                    && Differs(x - width)
                    && Differs(x + width)
                )
                {
                    return x;
                }
            }
        }

        return null;
    }

    /// <summary>The first component whose polynomials miss it, and where they miss it most.</summary>
    private (int Component, double X)? Misfit(Func<double, double[]> data)
    {
        List<Sample> samples = [];
        double[] places = FinePlaces();
        double[][] bases = Array.ConvertAll(places, layout.Element.Basis.At);
        for (int element = 0; element < layout.Elements; element++)
        {
            double[][] nodes =
            [
                .. Enumerable.Range(0, layout.Nodes).Select(node => InitialState.Sample(layout, element, node, data)),
            ];
            for (int point = 0; point < places.Length; point++)
            {
                double x = layout.Mesh.Position(element, places[point]);
                double[] values = data(x),
                    misses = [.. values];
                for (int item = 0; item < nodes.Length * values.Length; item++)
                {
                    misses[item % values.Length] -=
                        bases[point][item / values.Length] * nodes[item / values.Length][item % values.Length];
                }

                samples.Add(new Sample(x, layout.Mesh.Width(element), values, misses));
            }
        }

        for (int c = 0; c < samples[0].Values.Length; c++)
        {
            double length = 0,
                mean = 0,
                variation = 0,
                misfit = 0,
                worst = 0,
                place = 0;
            samples.ForEach(sample => (length, mean) = (length + sample.Width, mean + sample.Width * sample.Values[c]));
            foreach ((double x, double width, double[] values, double[] misses) in samples)
            {
                variation += width * Math.Abs(values[c] - mean / length);
                misfit += width * Math.Abs(misses[c]);
                (worst, place) = Math.Abs(misses[c]) > worst ? (Math.Abs(misses[c]), x) : (worst, place);
            }

            if (misfit > MostMisfit * variation + NegligibleMisfit * Math.Abs(mean))
            {
                return (c, place);
            }
        }

        return null;
    }

    /// <summary>
    /// Where the nodes miss the integral of the source, at a typical state, if they do at a time when it is strong.
    /// </summary>
    private double? LostSource()
    {
        Expr x = Expr.Symbol(),
            t = Expr.Symbol();
        Expr[] source = problem.Law.Source!(Expr.Build(layout.Variables, c => sizes[c]), x, t);
        if (!samplesSource || !Calculus.DependsOn(source, x))
        {
            return null;
        }

        var tape = new Tape(source, [x, t]);
        double[] places = FinePlaces(),
            values = new double[source.Length];
        foreach (double time in sampleTimes[Events.EvenSamples..].Prepend(sampleTimes[1]))
        {
            double[] losses = new double[source.Length],
                wholes = new double[source.Length];
            (double worst, double place) = (0, 0);
            void Add(int element, double at, double weight, bool isFine)
            {
                tape.Evaluate([at, time], values);
                for (int c = 0; c < values.Length; c++)
                {
                    double part = layout.Mesh.Width(element) * weight * values[c];
                    losses[c] += isFine ? part : -part;
                    wholes[c] += Math.Abs(part) / 2;
                    (worst, place) = isFine && Math.Abs(values[c]) > worst ? (Math.Abs(values[c]), at) : (worst, place);
                }
            }

            for (int element = 0; element < layout.Elements; element++)
            {
                Array.ForEach(places, local =>
                    Add(element, layout.Mesh.Position(element, local), 2.0 / places.Length, isFine: true)
                );
                for (int node = 0; node < layout.Nodes; node++)
                {
                    Add(element, layout.FormulaX(element, node), layout.Element.Weights[node], isFine: false);
                }
            }

            if (losses.Zip(wholes).Any(pair => Math.Abs(pair.First) > MostLoss * pair.Second))
            {
                return place;
            }
        }

        return null;
    }

    private double[] FinePlaces()
    {
        int count = FinePoints / layout.Elements;
        return [.. Enumerable.Range(0, count).Select(point => (2.0 * point + 1) / count - 1)];
    }

    private sealed record Sample(double X, double Width, double[] Values, double[] Misses);
}
