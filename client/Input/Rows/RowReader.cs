using System.Text;
using DistributedCliques.Client.Input.Forms;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input.Rows;

internal enum RowKind
{
    Link,

    /// <summary>A blank row, a comment or a repeated header.</summary>
    Nothing,

    /// <summary>A comment that would be a link if its mark began a node's name.</summary>
    CommentedLink,
    Bad,

    /// <summary>A sound row that cannot be read without a flag.</summary>
    NeedsFlag,
}

/// <summary>A link whose two times have the same scale.</summary>
internal readonly record struct RowLink(ExactTime Begin, ExactTime End, int Source, int Target);

/// <summary>The careful path: says what any record is. Each thread needs its own.</summary>
internal sealed class RowReader(Layout layout, TimeReader times, NameReader names)
{
    private readonly ColumnMap _columns = layout.Columns;
    private readonly Row _row = new();
    private bool _needsFlag;

    /// <summary>Why the last bad row was bad.</summary>
    public string? Problem { get; private set; }

    public RowKind Read(ReadOnlySpan<byte> record, out RowLink link)
    {
        link = default;

        // Files joined end to end bring their marks and headers along, and old ones end with Ctrl-Z.
        record = record.StartsWith(Encoding.UTF8.Preamble) ? record[Encoding.UTF8.Preamble.Length..] : record;
        if (RowSplitter.Trim(record) is [] or [0x1A])
        {
            return RowKind.Nothing;
        }

        if (RecordFinder.IsComment(RowSplitter.Trim(record)))
        {
            bool mayBeName = (_columns.Source == 0 || _columns.Target == 0) && record is [_, > (byte)'9', ..];
            return mayBeName && Split(record) is null && ReadTimes(out _, out _) is null ? RowKind.CommentedLink : RowKind.Nothing;
        }

        _needsFlag = false;
        Problem = Split(record);
        if (Problem is null && _row.Filled == 0)
        {
            return RowKind.Nothing;
        }

        ExactTime begin = default, end = default;
        int source = 0, target = 0;
        Problem ??= CheckWidth() ?? ReadTimes(out begin, out end)
            ?? ReadName(_columns.Source, out source) ?? ReadName(_columns.Target, out target);
        link = new RowLink(begin, end, source, target);
        return Problem is null ? RowKind.Link
            : _needsFlag ? RowKind.NeedsFlag
            : layout.HeaderLine is { } header && Ascii.EqualsIgnoreCase(record, header) ? RowKind.Nothing
            : RowKind.Bad;
    }

    private string? Split(ReadOnlySpan<byte> record)
    {
        string? problem = layout.Splitter.Split(record, _row);
        if (_row.Count < layout.TabbedFields)
        {
            // Spaces may stand where the other rows have tabs.
            bool isComplete = _row.Count >= _columns.Width;
            DelimitedSplitter.Whitespace.Split(record, _row);
            if (isComplete && _row.Count != layout.TabbedFields)
            {
                layout.Splitter.Split(record, _row);
            }
        }

        return problem;
    }

    private string? CheckWidth()
    {
        if (_row.Count < _columns.Width && layout.Splitter is DelimitedSplitter)
        {
            return $"the row has {_row.Count} {(_row.Count == 1 ? "field" : "fields")}, and columns {_columns} need {_columns.Width}";
        }

        return _row.Filled <= layout.MostFields ? null
            : $"the row has {_row.Filled} fields and the header {layout.MostFields}; a field that holds the delimiter needs quotes";
    }

    private string? ReadName(int column, out int id)
    {
        string? problem = names.Read(_row[column], out id);
        return problem is not null && _row[column].IsEmpty && layout.Splitter is JsonSplitter
            ? $"the node {layout.Column(column)} is missing, or is not one name or number"
            : problem;
    }

    private ReadOnlySpan<byte> Joined(int date, int clock, int clockDigits = 0) =>
        _row[clock].IsEmpty ? _row[date] : (byte[])[.. _row[date], (byte)' ', .. ClockText.WithColons(_row[clock], clockDigits)];

    private string? ReadTimes(out ExactTime begin, out ExactTime end)
    {
        ReadOnlySpan<byte> text = Joined(_columns.Time, _columns.Clock, _columns.ClockDigits);
        string expected = layout.Dates is null ? "a number" : "a date";
        string? problem = Explain(times.ReadInstant(text, out begin), "time", text, expected);
        end = begin;
        if (problem is not null || !_columns.HasDurations)
        {
            return problem;
        }

        bool isLength = _columns.End == ColumnMap.Absent;
        text = isLength ? _row[_columns.Length]
            : _columns.EndIsClock && !_row[_columns.End].IsEmpty ? Joined(_columns.Time, _columns.End, _columns.ClockDigits)
            : Joined(_columns.End, _columns.EndClock);
        problem = isLength
            ? Explain(times.ReadLength(text, out end), "length", text, layout.Lengths is { AreClocks: true } ? "h:mm:ss" : "a number")
            : Explain(times.ReadInstant(text, out end), "end", text, expected);
        if (problem is not null)
        {
            return problem;
        }

        int decimals = Math.Max(begin.Decimals, end.Decimals);
        if (!begin.TryRescale(decimals, out long first) || !end.TryRescale(decimals, out long last)
            || (isLength && first > 0 && last > long.MaxValue - first))
        {
            return "the link's end would overflow 64 bits" + (decimals > 0 ? $"; {Rounding.Advice}" : "");
        }

        (begin, end) = (new ExactTime(first, decimals), new ExactTime(isLength ? first + last : last, decimals));
        return last >= (isLength ? 0 : first) ? null : "the link ends before it begins";
    }

    private string? Explain(TimeFault fault, string role, ReadOnlySpan<byte> text, string expected)
    {
        _needsFlag = fault.NeedsFlag();
        return fault == TimeFault.None ? null
            : text.IsEmpty ? $"the {role} is missing"
            : $"the {role} {BadRow.Quote(text)} {fault.Explain(expected)}";
    }
}
