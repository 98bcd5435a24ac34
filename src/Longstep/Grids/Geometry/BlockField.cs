using System.Numerics;

namespace Longstep;

/// <summary>A field with so many vectors in each block.</summary>
internal sealed unsafe class BlockField(GridLayout layout, int stride)
{
    public Field Values { get; } = layout.NewField(stride);

    public int Stride => stride;

    public double* this[int block] => Values.Pointer + (long)block * stride * Lanes.Count;

    /// <summary>Starts to fetch a block that will soon be needed. It may be one beyond the last.</summary>
    public void Expect(int block) => layout.Expect(this[block], stride);

    /// <summary>The largest value of an item in any element.</summary>
    public double Max(int item)
    {
        Vector<double> most = new(double.MinValue);
        for (int block = 0; block < layout.Blocks; block++)
        {
            for (int lane = 0; lane < Lanes.Count; lane += Vector<double>.Count)
            {
                most = Vector.MaxNative(Vector.Load(this[block] + item * Lanes.Count + lane), most);
            }
        }

        double result = double.MinValue;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            result = Math.Max(result, most[lane]);
        }

        return result;
    }
}
