using DistributedCliques.Worklist;

namespace DistributedCliques.Tests.Worklist;

internal static class Indexes
{
    public static LinkIndex Of(IEnumerable<NumberedLink> links, Query query) =>
        LinkIndex.Build(query, links.OrderBy(link => link.Begin).Chunk(16).Select(NumberedLink.ToBatch), ConfigurationLimit.Of());

    /// <summary>Every pair of the first nodes, linked at time zero.</summary>
    public static IEnumerable<NumberedLink> Meeting(int nodes) =>
        Enumerable.Range(0, nodes).SelectMany(u => Enumerable.Range(0, u).Select(v => new NumberedLink(0, u, v)));
}
