namespace Longstep;

/// <summary>Turns the polynomials of a field's rough elements into the means of their subcells, and back.</summary>
internal sealed unsafe class RoughMeans
{
    private readonly GridSystem system;
    private readonly ThreadBuffer converted;
    private readonly Action<int, Worker> sweep;
    private (Field Field, SubcellMeans Means, bool Decodes) task;

    public RoughMeans(GridSystem system) =>
        (this.system, converted, sweep) = (system, system.Space.NewBuffer(system.Space.Size), Convert);

    public void Decode(Field field) => Run(field, decodes: true);

    public void Encode(Field field) => Run(field, decodes: false);

    private void Run(Field field, bool decodes)
    {
        if (system.Capturing is { Shares.IsActive: true } capturing)
        {
            task = (field, capturing.Means, decodes);
            system.Space.Sweep(sweep);
        }
    }

    private void Convert(int block, Worker worker)
    {
        Shares shares = system.Capturing!.Shares;
        if (!shares.HasRough(block))
        {
            return;
        }

        double* own = system.Space.Block(task.Field, block);
        if (task.Decodes)
        {
            task.Means.Decode(block, own, converted[worker], worker);
        }
        else
        {
            system.Space.CopyBlock(own, converted[worker]);
            task.Means.Encode(block, converted[worker], worker);
        }

        task.Means.CopyLanes(converted[worker], own, shares[block], worker);
    }
}
