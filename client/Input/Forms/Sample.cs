using DistributedCliques.Client.Input.Rows;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input.Forms;

/// <summary>A record of the sample that is not blank.</summary>
/// <param name="Text">The record.</param>
/// <param name="Start">Where it starts in the sample.</param>
/// <param name="LinesBefore">How many lines come before it.</param>
/// <param name="Cells">Its fields up to the last that is not empty; none for a comment.</param>
internal sealed record SampleRow(ReadOnlyMemory<byte> Text, int Start, int LinesBefore, Cell[] Cells)
{
    public bool IsComment => RecordFinder.IsComment(RowSplitter.Trim(Text.Span));

    /// <summary>The number of fields, empty ones included.</summary>
    public int Fields { get; init; }

    public bool MayBeLink => Cells.Length >= 3 && Array.Exists(Cells, cell => cell.IsTime);

    public Cell this[int column] => column < Cells.Length ? Cells[column] : Cell.Empty;

    /// <summary>Whether the fields from this one on are 0, 1, 2 and so on, as pandas names columns that have no names.</summary>
    public bool CountsColumnsFrom(int first) =>
        Cells.Length >= first + 3 && Cells.Skip(first).Index().All(cell => cell.Item.Text == $"{cell.Index}");
}

/// <summary>The first lines of a table, seen through one way of splitting them.</summary>
internal sealed class Sample
{
    /// <summary>How many rows are looked at first. Few, because every run pays for them.</summary>
    public const int LeadingRows = 100;

    /// <summary>Later columns are not looked at, which bounds the work that one absurd line can cause.</summary>
    public const int MaxColumns = 1024;

    private const int SpreadRows = 4000;

    private readonly ReadOnlyMemory<byte> _text;
    private readonly DateParser? _statedDates;
    private readonly Row _fields = new();

    public Sample(ReadOnlyMemory<byte> text, RowSplitter splitter, DateStyle? statedDates)
    {
        _text = text;
        _statedDates = statedDates is null ? null : new DateParser(statedDates, null);
        Splitter = splitter;
        foreach (SampleRow row in Read(0, every: 1))
        {
            (row.IsComment ? Comments : Rows).Add(row);
            if (Rows.Count == LeadingRows)
            {
                break;
            }
        }
    }

    public RowSplitter Splitter { get; }

    /// <summary>The leading records other than comments: titles, the header and rows.</summary>
    public List<SampleRow> Rows { get; } = [];

    /// <summary>The comments among them.</summary>
    public List<SampleRow> Comments { get; } = [];

    /// <summary>The number that most of the rows give; zero without rows.</summary>
    public static int Usual(IEnumerable<SampleRow> rows, Func<SampleRow, int> measure)
    {
        Dictionary<int, int> counts = [];
        (int Value, int Count) usual = default;
        foreach (SampleRow row in rows)
        {
            int value = measure(row);
            int count = counts[value] = counts.GetValueOrDefault(value) + 1;
            usual = count > usual.Count ? (value, count) : usual;
        }

        return usual.Value;
    }

    /// <summary>Rows from all over the sample, in order, starting with the given one.</summary>
    public List<SampleRow> SpreadFrom(SampleRow first)
    {
        int estimate = (_text.Length - first.Start) / (first.Text.Length + 1);
        return [.. Read(first.Start, every: 1 + (estimate / SpreadRows)).Where(row => row.MayBeLink)];
    }

    public Cell[] Split(ReadOnlySpan<byte> record, RowSplitter splitter)
    {
        splitter.Split(record, _fields);
        var cells = new Cell[Math.Min(_fields.Filled, MaxColumns)];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = Cell.Of(_fields[column], _statedDates);
        }

        return cells;
    }

    private IEnumerable<SampleRow> Read(int start, int every)
    {
        for (int index = 0, lines = 0; start < _text.Length; index++)
        {
            RecordEnd record = Splitter.Records.Find(_text.Span[start..]);
            var row = index % every == 0 ? new SampleRow(_text.Slice(start, record.Length), start, lines, []) : null;
            if (row is { IsComment: true })
            {
                yield return row;
            }
            else if (row is not null && Split(row.Text.Span, Splitter) is var cells && (cells.Length > 0 || IsMalformed(row)))
            {
                yield return row with { Cells = cells, Fields = _fields.Count };
            }

            start += record.Next;
            lines += record.Lines;
        }
    }

    private bool IsMalformed(SampleRow row) =>
        !RowSplitter.Trim(row.Text.Span).IsEmpty && Splitter.Split(row.Text.Span, _fields) is not null;
}
