namespace Longstep;

/// <summary>Turns the polynomials of a field's rough elements into the means of their subcells, and back.</summary>
internal sealed unsafe class RoughMeans(GridSystem system)
{
    private BlockSweep<(Field, bool)> Sweep => field ??= new(system.Space, Convert);

    public void Decode(Field field) => Run(field, toMeans: true);

    public void Encode(Field field) => Run(field, toMeans: false);

    private void Run(Field values, bool toMeans)
    {
        if (system.ActiveSubcells is not null)
        {
            Sweep.Run((values, toMeans));
        }
    }

    private void Convert(in (Field Values, bool ToMeans) inputs, int block, Worker worker)
    {
        (Shares shares, SubcellMeans means) = (system.Capturing!.Shares, system.Capturing.Means);
        double* values = system.Space.Block(inputs.Values, block);
        if (inputs.ToMeans)
        {
            means.Decode(block, values, shares[block], worker);
        }
        else
        {
            means.Encode(block, values, shares[block], worker);
        }
    }
}
