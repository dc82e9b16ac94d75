using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input.Rows;

/// <summary>A row that is no link.</summary>
/// <param name="Line">Counted from zero in its chunk.</param>
/// <param name="Problem">The cause and the row's text.</param>
/// <param name="IsFatal">The reading stops here.</param>
internal sealed record BadRow(int Line, string Problem, bool IsFatal)
{
    private const int MaxQuoted = 120;

    public static string Quote(ReadOnlySpan<byte> text)
    {
        string decoded = TextEncodings.Decode(text);
        return decoded.Length <= MaxQuoted ? $"\"{decoded}\"" : $"\"{decoded[..MaxQuoted]}\"...";
    }
}

/// <summary>A time, and its line counted from zero in its chunk.</summary>
internal readonly record struct PlacedTime(ExactTime Time, int Line);

/// <summary>What a chunk held besides its links. Chunks are parsed in any order, so lines are relative to the chunk.</summary>
internal sealed class ChunkReport
{
    public int Lines { get; set; }

    public int Links { get; set; }

    public int SelfLoops { get; set; }

    public int SkippedRows { get; set; }

    /// <summary>Comments that would be links, and whose mark might be the start of a name.</summary>
    public int CommentedLinks { get; set; }

    /// <summary>The row that stopped the reading, or else the first that was skipped.</summary>
    public BadRow? BadRow { get; set; }

    /// <summary>The earliest and the latest time of each batch.</summary>
    public List<PlacedTime> Extremes { get; } = [];

    /// <summary>The first time of each batch. A batch with a finer scale than any before starts at the row that needs it.</summary>
    public List<PlacedTime> Scales { get; } = [];

    /// <summary>The bits of <see cref="Rows.MissingMarks"/> that were read as names.</summary>
    public int MissingMarks { get; set; }

    public bool MetWindows1252 { get; set; }

    public bool MetRepeatedHour { get; set; }
}
