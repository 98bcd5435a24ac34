using System.Runtime.CompilerServices;

namespace Longstep;

/// <summary>One thread of a <see cref="Team"/>, with the working memory of the kernels that it runs.</summary>
internal sealed class Worker(int index)
{
    private Field scratch = new(0);

    public int Index => index;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Field Scratch(Kernel kernel) =>
        scratch.Length >= kernel.ScratchLength ? scratch : scratch = new Field(kernel.ScratchLength);
}

/// <summary>An array of vectors for each thread, in which one kernel leaves its results for the next.</summary>
internal sealed unsafe class ThreadBuffer(Team team, int vectors)
{
    private readonly Field[] fields = Field.Many(team.Threads, vectors * Lanes.Count);

    public double* this[Worker worker] => fields[worker.Index].Pointer;

    public void Fill(double value)
    {
        foreach (Field field in fields)
        {
            field.Span.Fill(value);
        }
    }

    /// <summary>The largest value of one vector, over its lanes and all threads.</summary>
    public double Max(int vector)
    {
        double most = double.MinValue;
        foreach (Field field in fields)
        {
            foreach (double value in field.Span.Slice(vector * Lanes.Count, Lanes.Count))
            {
                most = Math.Max(most, value);
            }
        }

        return most;
    }
}
