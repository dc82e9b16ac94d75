using DistributedCliques.Client.Input.Rows;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input.Forms;

internal enum CellKind
{
    Empty,
    Text,
    Number,
    Date,
    Clock,
}

/// <summary>A field of the sample, and what it looks like.</summary>
/// <param name="Bytes">The field.</param>
/// <param name="Kind">What it looks like.</param>
/// <param name="Value">For guessing only: a number's rough value, or else a hash.</param>
internal sealed record Cell(byte[] Bytes, CellKind Kind, double Value)
{
    private const int MaxDateLength = 64;

    public static Cell Empty { get; } = new([], CellKind.Empty, 0);

    public bool IsTime => Kind is CellKind.Number or CellKind.Date;

    public string Text => TextEncodings.Decode(Bytes);

    /// <summary>Whether a date and its time of day are followed by words, such as the full name of a zone.</summary>
    public bool HasTextAfterDate => Kind == CellKind.Text && Enumerable.Range(0, Math.Min(Bytes.Length, MaxDateLength)).Any(
        end => Bytes[end] == ' ' && DateParts.TryRead(Bytes.AsSpan(0, end), out DateParts date) && date.HasClock);

    /// <param name="field">The text.</param>
    /// <param name="statedDates">Reads the spelling that the user gave, if any.</param>
    public static Cell Of(ReadOnlySpan<byte> field, DateParser? statedDates)
    {
        field = RowSplitter.Trim(field);
        if (field.IsEmpty)
        {
            return Empty;
        }

        var hash = new HashCode();
        TimeFault fault = NumberParser.Parse(field, decimalComma: true, out ExactTime number);
        if (fault == TimeFault.Malformed && DigitGroups.Remove(field) is { } digits)
        {
            fault = NumberParser.Parse(digits, decimalComma: false, out number);
        }

        bool isStatedDate = statedDates?.Parse(field, out _) == TimeFault.None;
        if (fault == TimeFault.None && !isStatedDate)
        {
            return new Cell(field.ToArray(), CellKind.Number, (double)number.Ticks / ExactTime.PowerOfTen(number.Decimals));
        }

        // A name such as 10-20-30 or 1.2.10 is no evidence of a date.
        bool isDate = isStatedDate || (DateParts.TryRead(field, out DateParts date)
            && (!date.HasShortYear || date.HasClock || date.HasMonthName || field.Contains((byte)'/')));
        CellKind kind = isDate ? CellKind.Date
            : fault == TimeFault.OutOfRange ? CellKind.Number
            : DateParts.IsClock(field) ? CellKind.Clock
            : CellKind.Text;
        hash.AddBytes(field);
        return new Cell(field.ToArray(), kind, hash.ToHashCode() * 1e20);
    }
}
