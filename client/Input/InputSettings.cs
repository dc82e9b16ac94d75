using System.Text;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input;

/// <summary>What to read, and whatever the user said about its form. Null leaves a choice to the data.</summary>
internal sealed record InputSettings
{
    public const string StandardInputName = "-";

    /// <summary>Paths, read as one stream. None, or <c>-</c>, means standard input.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    public ColumnMap? Columns { get; init; }

    public string? TimeColumn { get; init; }

    public string? SourceColumn { get; init; }

    public string? TargetColumn { get; init; }

    /// <summary>The byte between fields. A space stands for any run of spaces and tabs.</summary>
    public byte? Delimiter { get; init; }

    public Encoding? Encoding { get; init; }

    public DateStyle? DateStyle { get; init; }

    /// <summary>Times are numbers even where they could be dates, and a comma in them is a decimal mark.</summary>
    public bool TimesAreNumbers { get; init; }

    public string? Zone { get; init; }

    public TimeUnit? TimeUnit { get; init; }

    /// <summary>How many decimals times are rounded to. Null leaves them exact.</summary>
    public int? RoundedDecimals { get; init; }

    public bool SkipBadRows { get; init; }

    /// <summary>A pair's links that are at most the least of these apart may be read as one link that lasts.</summary>
    public IReadOnlyList<TimeArgument> JoinWithin { get; init; } = [];

    public Func<Stream> OpenStandardInput { get; init; } = Console.OpenStandardInput;

    /// <summary>How much text a thread takes at a time. It never changes the result.</summary>
    public int ChunkLength { get; init; } = Sources.ChunkReader.DefaultChunkLength;

    public IReadOnlyList<string> Paths => Files.Count == 0 ? [StandardInputName] : Files;

    public bool StatesTime => Columns is not null || TimeColumn is not null;

    public bool NamesColumns => TimeColumn is not null || SourceColumn is not null || TargetColumn is not null;
}
