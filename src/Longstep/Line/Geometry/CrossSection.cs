using MathNet.Numerics.LinearAlgebra;

namespace Longstep;

/// <summary>
/// The area A of a duct, or of the surfaces around an axis, as a polynomial in each element. Every integral of the
/// method is weighted by it, exactly in the mass matrix, which therefore stays regular where A is 0 on an axis.
/// </summary>
internal sealed class CrossSection
{
    private const string Key = "equation.area";

    // A smaller step on a face is rounding.
    private const double LeastJump = 1e-9;

    private readonly Layout layout;
    private readonly double[][] areas;
    private readonly (double[] Points, double[] Weights) rule;

    public CrossSection(Layout layout, Topology topology, Func<double, double> area)
    {
        this.layout = layout;
        rule = Quadrature.Gauss((3 * layout.Mesh.Degree + 2) / 2);
        areas = [.. Enumerable.Range(0, layout.Elements).Select(element => Sample(element, area, topology))];
        Values = layout.Pack(layout.Nodes, element => areas[element]);
        Weights = layout.Pack(layout.Nodes, element => Integrals(element, -1, 1));
        Matrix<double>[] masses = [.. Enumerable.Range(0, layout.Elements).Select(MassOf)];
        Mass = layout.Pack(layout.Nodes * layout.Nodes, element => masses[element].ToRowMajorArray());
        InverseMass = layout.Pack(layout.Nodes * layout.Nodes, element => masses[element].Inverse().ToRowMajorArray());
        JumpFace = Enumerable
            .Range(0, layout.Elements)
            .Cast<int?>()
            .FirstOrDefault(face =>
            {
                double left = At(topology.Trace(face!.Value, Side.Left)),
                    right = At(topology.Trace(face.Value, Side.Right));
                return Math.Abs(left - right) > LeastJump * Math.Max(left, right);
            });
    }

    /// <summary>A at the nodes.</summary>
    public Field Values { get; }

    /// <summary>The integral of A times each node's polynomial over [-1, 1].</summary>
    public Field Weights { get; }

    /// <summary>The mass matrix of each element, with each row divided by its node's plain weight.</summary>
    public Field Mass { get; }

    public Field InverseMass { get; }

    /// <summary>
    /// For each element, the integrals of A times the slope of the row's polynomial times the column's.
    /// </summary>
    public Field Stiffness =>
        field ??= layout.Pack(layout.Nodes * layout.Nodes, element => StiffnessOf(element).ToRowMajorArray());

    /// <summary>For each element, the integrals of the slope of A times two polynomials.</summary>
    public Field Widening => field ??= layout.Pack(layout.Nodes * layout.Nodes, element =>
        {
            // By parts.
            Matrix<double> stiffness = StiffnessOf(element),
                widening = -stiffness - stiffness.Transpose();
            widening[0, 0] -= areas[element][0];
            widening[layout.Nodes - 1, layout.Nodes - 1] += areas[element][^1];
            return widening.ToRowMajorArray();
        });

    /// <summary>The first face at which A jumps.</summary>
    public int? JumpFace { get; }

    public double At((int Element, Side End) trace) => areas[trace.Element][layout.NodeAt(trace.End)];

    /// <summary>At a place from -1 to 1 in an element.</summary>
    public double At(int element, double local) => Blocks.RowTimes(layout.Element.Basis.At(local), 0, areas[element]);

    public double Weight(int element, int node) => Weights[layout.Index(element, layout.Nodes, node)];

    /// <summary>The integral of A times each node's polynomial, over a part of [-1, 1].</summary>
    public double[] Integrals(int element, double from, double to) => Integrals(element, from, to, _ => 1);

    /// <summary>The integral of A over a part of [-1, 1].</summary>
    public double Volume(int element, double from, double to) => Integrals(element, from, to).Sum();

    private double[] Integrals(int element, double from, double to, Func<double[], double> factor)
    {
        var integrals = new double[layout.Nodes];
        for (int q = 0; q < rule.Points.Length; q++)
        {
            double[] basis = layout.Element.Basis.At(double.Lerp(from, to, (rule.Points[q] + 1) / 2));
            double area = Blocks.RowTimes(basis, 0, areas[element]);
            if (!(area > 0))
            {
                InputException.Require(
                    false,
                    Key,
                    $"the area changes too fast for the element around x = {layout.Mesh.Position(element, 0):G6}; use more elements, or put an edge where it jumps."
                );
            }

            double weight = (to - from) / 2 * rule.Weights[q] * area * factor(basis);
            for (int node = 0; node < integrals.Length; node++)
            {
                integrals[node] += weight * basis[node];
            }
        }

        return integrals;
    }

    private Matrix<double> MassOf(int element) =>
        Matrix<double>.Build.DenseOfRowArrays(
            Enumerable
                .Range(0, layout.Nodes)
                .Select(row => Integrals(element, -1, 1, basis => basis[row] / layout.Element.Weights[row]))
        );

    private Matrix<double> StiffnessOf(int element)
    {
        MatrixBuilder<double> build = Matrix<double>.Build;
        return build.DenseOfRowArrays(layout.Element.Derivative).Transpose()
            * build.DiagonalOfDiagonalArray(layout.Element.Weights)
            * MassOf(element);
    }

    private double[] Sample(int element, Func<double, double> area, Topology topology)
    {
        double[] values = InitialState.Sample(layout, element, area);
        for (int node = 0; node < values.Length; node++)
        {
            int place = element * layout.Nodes + node;
            bool mayBeAxis = !topology.IsPeriodic && (place == 0 || place == layout.Mesh.NodeCount - 1);
            values[node] = mayBeAxis && Math.Abs(values[node]) < LeastJump * values.Max() ? 0 : values[node];
            if (!double.IsFinite(values[node]) || !(values[node] > 0 || (mayBeAxis && values[node] == 0)))
            {
                InputException.Require(
                    false,
                    Key,
                    $"the area is {values[node]:G6} at x = {layout.X(element, node):G6}; it must be above 0, or 0 at an end that is an axis."
                );
            }
        }

        return values;
    }
}
