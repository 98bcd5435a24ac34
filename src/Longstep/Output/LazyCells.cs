using System.Collections;

namespace Longstep;

/// <summary>The cells of a row, each made only as it is written, so that one at a time is in memory.</summary>
internal sealed class LazyCells(IReadOnlyList<Func<double[]>> cells) : IReadOnlyList<double[]>
{
    public int Count => cells.Count;

    public double[] this[int index] => cells[index]();

    public IEnumerator<double[]> GetEnumerator() => cells.Select(cell => cell()).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
