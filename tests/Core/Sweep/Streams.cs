using CsCheck;

namespace DistributedCliques.Tests.Core.Sweep;

/// <summary>Small streams for the models beyond plain Δ-cliques.</summary>
internal static class Streams
{
    public static Gen<(NumberedLink[] Links, long Delta)> WithDurations { get; } =
        from stream in RandomStreams.Small
        from lengths in Gen.Long[0, 4].Array[stream.Links.Length]
        select (stream.Links.Zip(lengths, (link, length) => link with { End = link.Begin + length }).ToArray(), stream.Delta);

    public static Gen<(NumberedLink[] Links, Query Query)> WithAnyModel { get; } =
        from durations in Gen.Bool
        from stream in durations ? WithDurations : RandomStreams.Small
        from gamma in Gen.Int[1, durations ? 1 : 2]
        from bounded in Gen.Bool
        from first in Gen.Long[-7, 5]
        from length in Gen.Long[0, 14]
        select (stream.Links, new Query { Delta = stream.Delta, Gamma = gamma, Span = bounded ? new(first, first + length) : null });
}
