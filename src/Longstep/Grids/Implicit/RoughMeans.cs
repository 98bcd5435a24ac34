namespace Longstep;

/// <summary>Turns the polynomials of a field's rough elements into the means of their subcells, and back.</summary>
internal sealed unsafe class RoughMeans
{
    private readonly GridSystem system;
    private readonly ThreadBuffer converted;
    private readonly BlockSweep<(Field Field, Conversion Convert)> sweep;
    private readonly Conversion decode,
        encode;

    public RoughMeans(GridSystem system)
    {
        this.system = system;
        converted = system.Space.NewBuffer(system.Space.Size);
        sweep = new(system.Space, Convert);
        decode = (block, values, worker) => system.Capturing!.Means.Decode(block, values, values, worker);
        encode = (block, values, worker) => system.Capturing!.Means.Encode(block, values, worker);
    }

    private delegate void Conversion(int block, double* values, Worker worker);

    public void Decode(Field field) => Run(field, decode);

    public void Encode(Field field) => Run(field, encode);

    private void Run(Field field, Conversion conversion)
    {
        if (system.ActiveSubcells is not null)
        {
            sweep.Run((field, conversion));
        }
    }

    private void Convert(in (Field Field, Conversion Convert) inputs, int block, Worker worker)
    {
        (Shares shares, SubcellMeans means) = (system.Capturing!.Shares, system.Capturing.Means);
        if (shares.HasRough(block))
        {
            double* own = system.Space.Block(inputs.Field, block);
            system.Space.CopyBlock(own, converted[worker]);
            inputs.Convert(block, converted[worker], worker);
            means.CopyLanes(converted[worker], own, shares[block], worker);
        }
    }
}
