namespace Longstep;

/// <summary>A linear system without a matrix, as <see cref="Gmres"/> sees it.</summary>
internal interface IKrylovSpace
{
    Mixer Mixer { get; }

    Field NewField();

    void Apply(Field x, Field result);

    void Precondition(Field x, Field result);

    /// <summary>
    /// Removes from a vector its parts along some orthonormal ones, writes their sizes, and gives the norm of the rest.
    /// </summary>
    double Orthogonalize(Field vector, ReadOnlySpan<Field> basis, Span<double> parts);
}

/// <summary>Flexible GMRES with restarts (Saad 1993). Its basis grows only as far as a solve has needed.</summary>
internal sealed class Gmres(IKrylovSpace space, int restart)
{
    private readonly Field[] basis = new Field[restart + 1],
        directions = new Field[restart];
    private readonly double[] triangle = new double[restart * (restart + 1)],
        projected = new double[restart + 1];
    private readonly (double Cos, double Sin)[] rotations = new (double, double)[restart];

    /// <summary>Improves <paramref name="x"/> until the norm of its residual is at most the target.</summary>
    /// <param name="x">The solution so far.</param>
    /// <param name="residual">Its residual, which is overwritten.</param>
    /// <param name="norm">The norm of that.</param>
    /// <param name="target">The norm to reach.</param>
    /// <param name="mostIterations">When to give up.</param>
    public (int Iterations, double Residual) Solve(
        Field x,
        Field residual,
        double norm,
        double target,
        int mostIterations
    )
    {
        int iterations = 0;
        while (norm > target && iterations < mostIterations)
        {
            space.Mixer.Mix([basis[0] ??= space.NewField()], [residual], [1 / norm]);
            projected[0] = norm;
            int count = 0;
            for (; count < restart && norm > target && iterations < mostIterations; count++, iterations++)
            {
                norm = Extend(count);
            }

            for (int j = count - 1; j >= 0; j--)
            {
                double weight = projected[j] / Column(j)[j];
                for (int i = 0; i < j; i++)
                {
                    projected[i] -= weight * Column(j)[i];
                }

                space.Mixer.Mix([basis[0]], [basis[0], directions[j]], [j == count - 1 ? 0 : 1, weight]);
            }

            space.Mixer.Add(x, x, 1, basis[0]);
            if (norm > target && iterations < mostIterations)
            {
                space.Apply(basis[0], basis[1]);
                space.Mixer.Add(residual, residual, -1, basis[1]);
                norm = space.Orthogonalize(residual, [], []);
            }
        }

        return (iterations, norm);
    }

    private Span<double> Column(int j) => triangle.AsSpan(j * (restart + 1), restart + 1);

    /// <summary>One step of Arnoldi's process, with Givens rotations. Gives the new residual norm.</summary>
    private double Extend(int j)
    {
        Span<double> column = Column(j);
        Field next = basis[j + 1] ??= space.NewField();
        space.Precondition(basis[j], directions[j] ??= space.NewField());
        space.Apply(directions[j], next);
        double below = space.Orthogonalize(next, basis.AsSpan(0, j + 1), column);
        space.Mixer.Mix([next], [next], [below > 0 ? 1 / below : 0]);
        for (int i = 0; i < j; i++)
        {
            (double cos, double sin) = rotations[i];
            (column[i], column[i + 1]) = (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }

        double radius = double.Hypot(column[j], below);
        (rotations[j], column[j]) = ((column[j] / radius, below / radius), radius);
        (projected[j], projected[j + 1]) = (rotations[j].Cos * projected[j], -rotations[j].Sin * projected[j]);
        return Math.Abs(projected[j + 1]);
    }
}
