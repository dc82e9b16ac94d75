using DistributedCliques.Client.Input.Rows;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input.Forms;

/// <summary>How the rows of one table are read.</summary>
internal sealed record Layout(RowSplitter Splitter, ColumnMap Columns)
{
    /// <summary>The names of the columns, if the table has any.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The header as it was written, to know it when it comes again.</summary>
    public byte[]? HeaderLine { get; init; }

    /// <summary>The number of lines before the first row.</summary>
    public long LinesBefore { get; init; }

    /// <summary>Places are rows, however many lines each takes.</summary>
    public bool CountsRows { get; init; }

    /// <summary>Null when times are numbers.</summary>
    public DateStyle? Dates { get; init; }

    /// <summary>The dates so far read either as day/month or as month/day.</summary>
    public bool NeedsDateOrder { get; init; }

    /// <summary>Whether <c>31,500</c> is known to mean 31.5.</summary>
    public bool CommaIsDecimal { get; init; }

    /// <summary>The unit that the time column's name gives.</summary>
    public NamedUnit? Unit { get; init; }

    /// <summary>Null unless there are lengths and their unit is known.</summary>
    public LengthForm? Lengths { get; init; }

    /// <summary>Null leaves times exact.</summary>
    public int? RoundedDecimals { get; init; }

    /// <summary>With tabs, how many fields a row usually has; one with fewer may use spaces too. Otherwise zero.</summary>
    public int TabbedFields { get; init; }

    /// <summary>A row with fewer fields than this needs a closer look.</summary>
    public int FewestFields => Math.Max(Columns.Width, TabbedFields);

    /// <summary>A row with more fields than this has a delimiter inside a field, and would be misread.</summary>
    public int MostFields { get; init; } = int.MaxValue;

    /// <summary>What the user should know about this reading.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The reading in words, such as <c>u,v,t (gzip, space-separated, no header; ...)</c>.</summary>
    public string Describe(IReadOnlyList<string> packaging)
    {
        string header = Names is null ? "no header" : "header";
        string[] form = CountsRows ? [.. packaging]
            : Splitter is JsonSplitter ? [.. packaging, Splitter.Description]
            : [.. packaging, Splitter.Description, header];
        string nodes = Names is null
            ? $"in columns {Columns.Source + 1} and {Columns.Target + 1}"
            : $"{Column(Columns.Source)} and {Column(Columns.Target)}";
        return $"{Columns} ({string.Join(", ", form)}; {DescribeTimes()}, nodes {nodes})";
    }

    /// <summary>The column's name in quotes, or else its place.</summary>
    public string Column(int column) =>
        Names?.ElementAtOrDefault(column) is { Length: > 0 } name ? $"\"{name}\"" : $"in column {column + 1}";

    private string DescribeTimes()
    {
        string Joined(int column, int clock) => clock == ColumnMap.Absent ? Column(column) : $"{Column(column)} with {Column(clock)}";

        string time = Joined(Columns.Time, Columns.Clock);
        string dates = Dates?.Order switch
        {
            null => "",
            DateOrder.DayFirst => " as day-first dates",
            DateOrder.MonthFirst => " as month-first dates",
            _ => " as dates",
        };
        string unit = Lengths is null ? "" : Lengths.AreClocks ? " as h:mm:ss" : $" in {Lengths.Unit.Plural}";
        return Columns.End != ColumnMap.Absent ? $"begin {time}, end {Joined(Columns.End, Columns.EndClock)}{dates}"
            : Columns.Length != ColumnMap.Absent ? $"begin {time}{dates}, length {Column(Columns.Length)}{unit}"
            : $"time {time}{dates}";
    }
}
