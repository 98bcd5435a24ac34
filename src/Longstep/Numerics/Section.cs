namespace Longstep;

/// <summary>A part of a run that has something to remember across a checkpoint.</summary>
internal interface IResumable
{
    /// <summary>Names each such value to the section, which saves it or restores it.</summary>
    void Keep(Section section);
}

/// <summary>
/// One part's values in a checkpoint, by name. The same calls save and restore, so the two cannot drift apart. A value
/// that a checkpoint lacks stays as it is, which lets a later release add one.
/// </summary>
internal sealed class Section
{
    private readonly string prefix;

    private Section(OrderedDictionary<string, Array> values, string prefix, bool isRestoring)
    {
        Values = values;
        this.prefix = prefix;
        IsRestoring = isRestoring;
    }

    /// <summary>Of the whole checkpoint, by path, such as "stepper/time": arrays of double, long or string.</summary>
    public OrderedDictionary<string, Array> Values { get; }

    public bool IsRestoring { get; }

    public static Section ToSave() => new([], "", isRestoring: false);

    public static Section ToRestore(OrderedDictionary<string, Array> values) => new(values, "", isRestoring: true);

    public static void RequireFit(bool fits) =>
        InputException.Require(
            fits,
            "state",
            $"the saved state is not one of this problem; resume with the law and the mesh that it was saved from."
        );

    public void Keep(string name, IResumable? part) => part?.Keep(new(Values, $"{prefix}{name}/", IsRestoring));

    public void Keep(string name, Span<double> values) => KeepAll(name, values);

    public void Keep(string name, Span<long> values) => KeepAll(name, values);

    public void Keep(string name, ref double value) => KeepAll(name, new Span<double>(ref value));

    public void Keep(string name, ref long value) => KeepAll(name, new Span<long>(ref value));

    public void Keep(string name, ref bool value)
    {
        long flag = value ? 1 : 0;
        Keep(name, ref flag);
        value = flag != 0;
    }

    /// <summary>A choice is kept by its name, so the members of its type may be reordered.</summary>
    public void Keep<TChoice>(string name, ref TChoice value)
        where TChoice : struct, Enum
    {
        string word = value.ToString();
        KeepAll(name, new Span<string>(ref word));
        RequireFit(Enum.TryParse(word, out value));
    }

    private void KeepAll<TNumber>(string name, Span<TNumber> values)
    {
        if (!IsRestoring && values.Length > 0)
        {
            Values.Add(prefix + name, values.ToArray());
        }
        else if (IsRestoring && Values.TryGetValue(prefix + name, out Array? stored))
        {
            RequireFit(stored is TNumber[] && stored.Length == values.Length);
            ((TNumber[])stored).CopyTo(values);
        }
    }
}
