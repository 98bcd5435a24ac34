using System.Runtime.CompilerServices;

namespace Longstep;

/// <summary>What one view shows of the elements of other processes. It keeps what it has received last.</summary>
internal sealed unsafe class Halo
{
    private readonly GridSpace space;
    private readonly Borders borders;
    private readonly FaceView view;
    private readonly int[] offsets;
    private readonly double[] sent,
        received;
    private readonly Action<int, Worker> pack;
    private Field? source;

    /// <param name="space">The discretization.</param>
    /// <param name="borders">Its faces with other processes.</param>
    /// <param name="view">What travels.</param>
    /// <param name="offsets">The first item of each of its entries, by face and turn.</param>
    public Halo(GridSpace space, Borders borders, FaceView view, int[] offsets)
    {
        (this.space, this.borders, this.view, this.offsets, pack) = (space, borders, view, offsets, Pack);
        sent = GC.AllocateArray<double>(borders.Departures.Length * view.FaceLength, pinned: true);
        received = GC.AllocateArray<double>(sent.Length, pinned: true);
    }

    /// <summary>Starts one message to each neighbour, and one from each.</summary>
    public void Begin(Field from)
    {
        source = from;
        int first = 0;
        foreach ((int rank, int faces) in borders.Peers)
        {
            space.Processes.Receive(received.AsMemory(first, faces * view.FaceLength), rank);
            first += faces * view.FaceLength;
        }

        space.Team.ForEach(0, borders.Departures.Length, pack);
        first = 0;
        foreach ((int rank, int faces) in borders.Peers)
        {
            space.Processes.Send(sent.AsMemory(first, faces * view.FaceLength), rank);
            first += faces * view.FaceLength;
        }
    }

    /// <summary>Puts what has arrived in the lanes of a block's faces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Collect(int block, double* faces)
    {
        (int length, int lanes) = (view.FaceLength, Lanes.Count);
        foreach (Borders.Arrival arrival in borders.Of(block))
        {
            double* to = faces + arrival.Face * length * lanes + arrival.Lane;
            foreach (double value in received.AsSpan(arrival.Slot * length, length))
            {
                *to = value;
                to += lanes;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(int departure, Worker worker)
    {
        ((int place, int turned, int slot), int items, int lanes) = (
            borders.Departures[departure],
            view.Items,
            Lanes.Count
        );
        double* element = source!.Pointer + GridLayout.Index(place, view.Stride, 0);
        Span<double> face = sent.AsSpan(slot * view.FaceLength, view.FaceLength);
        int at = 0;
        foreach (int offset in offsets.AsSpan(turned * view.Entries, view.Entries))
        {
            for (int item = 0; item < items; item++)
            {
                face[at++] = element[(offset + item) * lanes];
            }
        }
    }
}
