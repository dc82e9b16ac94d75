namespace DistributedCliques.Tests.Core.Sweep;

/// <summary>
/// A second oracle, for streams too wide for <see cref="BruteForce"/>: it lists every clique of runs, with no pivot,
/// root order or slices, and keeps those that no node extends.
/// </summary>
internal static class PlainSearch
{
    public static string[] MaximalCliques(IEnumerable<NumberedLink> links, long delta)
    {
        Dictionary<(int, int), List<(long Begin, long End)>> runs = [];
        foreach (NumberedLink link in links.OrderBy(link => link.Begin))
        {
            if (!runs.TryGetValue((link.U, link.V), out List<(long Begin, long End)>? own))
            {
                runs[(link.U, link.V)] = runs[(link.V, link.U)] = own = [];
            }

            if (own.Count > 0 && own[^1].End >= link.Begin)
            {
                own[^1] = (own[^1].Begin, link.Begin + delta);
            }
            else
            {
                own.Add((link.Begin, link.Begin + delta));
            }
        }

        List<string> found = [];
        foreach (IGrouping<int, (int, int)> pairs in runs.Keys.GroupBy(pair => pair.Item1))
        {
            Extend([pairs.Key], long.MinValue, long.MaxValue,
                [.. pairs.SelectMany(pair => runs[pair].Select(run => (pair.Item2, run.Begin, run.End)))]);
        }

        return [.. found.Order(StringComparer.Ordinal)];

        void Extend(int[] clique, long begin, long end, List<(int Node, long Begin, long End)> additions)
        {
            if (clique.Length > 1 && !additions.Exists(addition => addition.Begin == begin && addition.End == end))
            {
                found.Add(CollectedCliques.Line(clique, begin - delta, end));
            }

            foreach ((int node, long first, long last) in additions.Where(addition => addition.Node > clique[^1]))
            {
                Extend([.. clique, node], first, last, [..
                    from other in additions
                    from run in runs.GetValueOrDefault((node, other.Node)) ?? []
                    let shared = (other.Node, Begin: Math.Max(Math.Max(first, other.Begin), run.Begin),
                        End: Math.Min(Math.Min(last, other.End), run.End))
                    where shared.Begin <= shared.End
                    select shared]);
            }
        }
    }
}
