using DistributedCliques.Links;

namespace DistributedCliques;

/// <summary>Which cliques to find. Times and lengths are in the ticks of the links.</summary>
/// <remarks>The filters select among the maximal cliques; they never change what is maximal.</remarks>
public sealed record CliqueQuery
{
    /// <summary>Δ: every pair must interact at least once in every window of this length. Zero or more; the default is 0.</summary>
    public long Delta { get; init; }

    /// <summary>γ: at how many distinct times every pair must interact in each window. The default is 1.</summary>
    public int Gamma { get; init; } = 1;

    /// <summary>Bounds the stream: links outside are ignored and no clique reaches beyond. The default is no bound.</summary>
    public TimeInterval? Span { get; init; }

    /// <summary>Leaves out cliques with fewer nodes.</summary>
    public int MinSize { get; init; } = 2;

    /// <summary>Leaves out cliques with a shorter interval.</summary>
    public long MinDuration { get; init; }

    /// <summary>Leaves out cliques that lack any of these nodes.</summary>
    public IReadOnlyList<string> Containing { get; init; } = [];

    internal Query ToQuery(NodeNames names)
    {
        var query = new Query
        {
            Delta = Delta,
            Gamma = Gamma,
            Span = Span,
            MinSize = MinSize,
            MinDuration = MinDuration,
            Containing = [.. Containing.Select(name => names.Intern(name))],
        };
        query.Validate();
        return query;
    }
}
