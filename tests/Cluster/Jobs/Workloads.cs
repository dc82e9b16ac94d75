namespace DistributedCliques.Tests.Jobs;

internal static class Workloads
{
    /// <summary>Some dozens of small slices at Δ=20, in which many cliques end together; within the worklist's reach.</summary>
    public static NumberedLink[] Contacts(int seed = 1) =>
        RandomStreams.Uniform(seed, nodes: 24, links: 4000, ticks: 600).InOrder();

    /// <summary>
    /// One slice whose cliques all end at the same time: at 125 nodes they fill several records, at 160 many items.
    /// </summary>
    public static NumberedLink[] Instant(int nodes = 125) => RandomStreams.Uniform(7, nodes, links: nodes * nodes * 2 / 5, ticks: 1);
}
