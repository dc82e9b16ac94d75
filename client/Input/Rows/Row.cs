namespace DistributedCliques.Client.Input.Rows;

/// <summary>The fields of one record, with quotes and escapes taken off. Reused from record to record.</summary>
internal sealed class Row
{
    private byte[] _bytes = new byte[256];
    private (int Start, int Length)[] _fields = new (int, int)[16];
    private int _used;

    public int Count { get; private set; }

    /// <summary>The number of fields up to the last that is not empty.</summary>
    public int Filled { get; private set; }

    /// <summary>Empty for a column that the row does not have.</summary>
    public ReadOnlySpan<byte> this[int column] =>
        (uint)column < (uint)Count ? _bytes.AsSpan(_fields[column].Start, _fields[column].Length) : default;

    public void Clear() => (Count, Filled, _used) = (0, 0, 0);

    public void Add(ReadOnlySpan<byte> field) => Set(Count, field);

    public void Set(int column, ReadOnlySpan<byte> field)
    {
        field.CopyTo(Reserve(field.Length));
        Commit(column, field.Length);
    }

    /// <summary>Room to write a field in, before <see cref="Commit"/>.</summary>
    public Span<byte> Reserve(int length)
    {
        if (_used + length > _bytes.Length)
        {
            Array.Resize(ref _bytes, 2 * (_used + length));
        }

        return _bytes.AsSpan(_used, length);
    }

    public void Commit(int column, int length)
    {
        if (column >= _fields.Length)
        {
            Array.Resize(ref _fields, 2 * column);
        }

        while (Count <= column)
        {
            _fields[Count++] = default;
        }

        _fields[column] = (_used, length);
        _used += length;
        Filled = length > 0 ? Math.Max(Filled, column + 1) : Filled;
    }
}

/// <summary>Splits records into fields. Holds no state, so threads share it.</summary>
internal abstract class RowSplitter
{
    public abstract RecordFinder Records { get; }

    /// <summary>Names the form, as in "comma-separated".</summary>
    public abstract string Description { get; }

    /// <summary>Returns why the record cannot be split, or null.</summary>
    public abstract string? Split(ReadOnlySpan<byte> record, Row row);

    /// <summary>Takes off the padding that people and spreadsheets leave: spaces, tabs and no-break spaces.</summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> field)
    {
        while (field is [(byte)' ' or (byte)'\t', ..] or [0xC2, 0xA0, ..])
        {
            field = field[(field[0] == 0xC2 ? 2 : 1)..];
        }

        while (field is [.., (byte)' ' or (byte)'\t'] or [.., 0xC2, 0xA0])
        {
            field = field[..^(field[^1] == 0xA0 ? 2 : 1)];
        }

        return field;
    }
}
