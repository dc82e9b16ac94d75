using DistributedCliques.Links;
using DistributedCliques.Worklist;

namespace DistributedCliques.Remote.Wire;

/// <summary>Translates between the core's queries and the contract's job spec.</summary>
internal static class Specs
{
    /// <param name="queries">At least one; they differ only in Δ.</param>
    /// <param name="names">The names of the nodes in <see cref="Query.Containing"/>.</param>
    public static V1.JobSpec From(IReadOnlyList<Query> queries, NodeNames names)
    {
        Query query = queries[0];
        return new V1.JobSpec
        {
            Deltas = { queries.Select(each => each.Delta) },
            Gamma = query.Gamma,
            Span = query.Span is { } span ? new V1.Interval { Begin = span.Begin, End = span.End } : null,
            MinSize = query.MinSize,
            MinDuration = query.MinDuration,
            Containing = { query.Containing.Select(names.NameOf) },
            Limit = query.Limit ?? 0,
            Top = query.Top ?? 0,
            RankBy = query.RankBy == Ranking.Duration ? V1.Ranking.Duration : V1.Ranking.Size,
            CountOnly = query.CountOnly,
        };
    }

    /// <summary>One query for each Δ, not yet validated. The static graph has a single one, with a Δ of zero.</summary>
    public static Query[] ToQueries(this V1.JobSpec spec, NodeNames names)
    {
        var query = new Query
        {
            Gamma = spec.Gamma == 0 ? 1 : spec.Gamma,
            Span = spec.Span is { } span ? new TimeInterval(span.Begin, span.End) : null,
            MinSize = spec.MinSize,
            MinDuration = spec.MinDuration,
            Containing = [.. spec.Containing.Select(name => names.Intern(name))],
            Limit = spec.Limit == 0 ? null : spec.Limit,
            Top = spec.Top == 0 ? null : spec.Top,
            RankBy = spec.RankBy == V1.Ranking.Duration ? Ranking.Duration : Ranking.Size,
            CountOnly = spec.CountOnly,
        };
        return spec.StaticGraph ? [query] : [.. spec.Deltas.Select(delta => query with { Delta = delta })];
    }

    public static WorklistStats ToStats(this V1.Statistics statistics) => new(
        [.. statistics.Partitions],
        [.. statistics.Discovery.Select(point => new Discovery(point.Iterations, point.Cliques, point.Largest))]);
}
