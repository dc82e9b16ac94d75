using DistributedCliques.Client.Times;
using DistributedCliques.Links;

namespace DistributedCliques.Client.Output;

/// <summary>What turns the ids and ticks of a result into names and times.</summary>
internal sealed class ResultLayout(NodeNames names, TimeAxis axis, TimeStyle? style, IReadOnlyList<long> deltas)
{
    public NodeNames Names => names;

    public TimeAxis Axis => axis;

    /// <summary>One for each query, in the order asked.</summary>
    public long[] Deltas { get; } = [.. deltas];

    /// <summary>For the thread that writes; each encoding thread takes <see cref="NewFormatter"/>.</summary>
    public TimeFormatter Times { get; } = new(axis, style);

    public TimeFormatter NewFormatter() => new(axis, style);

    /// <summary>The line that opens a query's part of a text result.</summary>
    public string Heading(int query) => $"# delta = {Times.FormatLength((ulong)Deltas[query])}\n";
}
