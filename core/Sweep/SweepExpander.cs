using DistributedCliques.Cliques;
using DistributedCliques.Sweep.Search;

namespace DistributedCliques.Sweep;

/// <summary>Expands the sweep's work items: finds an item's cliques until its budget is spent, and splits what remains.</summary>
/// <remarks>
/// <para>A maximal clique ends when its first run does, so the cliques that end at y are those that hold a run ending at
/// y. Each such run is a root in turn, and a clique is found from the first root that it holds.</para>
/// <para>The budget counts steps, not time. So expanding is a pure function: the same item gives the same cliques and
/// the same children on any thread or machine, and recovering from a fault is only doing it again. One instance serves
/// one thread, and keeps its last slice ready for the next item.</para>
/// </remarks>
internal sealed class SweepExpander
{
    private const int MaxRanges = 64;
    private const int SubtreeParts = 4;

    private readonly SweepTuning _tuning;
    private readonly Roots _roots;
    private readonly Harvest _harvest;
    private readonly Intersector _intersector;
    private readonly ListSearch _search;
    private Slice? _loaded;

    public SweepExpander(SweepTuning? tuning = null)
    {
        var graph = new LiveGraph();
        _tuning = tuning ?? SweepTuning.Default;
        _roots = new Roots(graph);
        _harvest = new Harvest(graph);
        _intersector = new Intersector(graph);
        _search = new ListSearch(graph, _harvest, _intersector, _tuning);
    }

    /// <summary>The time that the last item's search reached.</summary>
    public long Clock => _roots.Now;

    /// <summary>Finds an item's cliques, in order of end time. They precede its children's, which are in order too.</summary>
    /// <param name="query">The filters. Under <see cref="Query.Top"/> only the item's best cliques are kept, best first.</param>
    /// <param name="slice">The slice that the item's key names.</param>
    /// <param name="item">What to search.</param>
    /// <param name="cliques">Is emptied and takes the cliques.</param>
    /// <param name="children">Takes the rest of the item, if any.</param>
    public void Expand(Query query, Slice slice, SweepItem item, CliqueBatch cliques, List<SweepItem> children)
    {
        // An expander that was interrupted by an exception must not trust what it had loaded.
        bool ready = ReferenceEquals(slice, _loaded);
        _loaded = null;
        if (!ready)
        {
            _roots.Load(slice);
            _intersector.Reset();
        }

        // An item may have to load its slice, so budgets grow with large slices to keep that a small share.
        long budget = _tuning.WorkBudget * (1 + (slice.RunCount >> 18));
        cliques.Clear();
        _harvest.Start(query, slice.Delta, cliques, 2 * budget);
        int end = Math.Min(item.EndRoot, _roots.Count), next = item.FirstRoot, last = next;
        if (item.Subtree is { } subtree)
        {
            MoveTo(last);
            _search.Resume(subtree);
            next = end;
        }

        // The second half of the work is a reserve, so that most items end between two roots and not within one.
        while (next < end && _harvest.WorkLeft >= budget)
        {
            MoveTo(next);
            for (ReadOnlySpan<int> star = _roots.Star(end); !star.IsEmpty && _harvest.WorkLeft >= budget;)
            {
                _roots.SpendUpTo(last = next);
                int searched = _search.SearchStar(star);
                star = star[searched..];
                next += searched;
            }
        }

        _harvest.Finish();
        SplitRest(item, last, next, end, children);
        _loaded = slice;
    }

    private void MoveTo(int root)
    {
        _roots.MoveTo(root);
        _harvest.EndAt(_roots.Now);
    }

    private void SplitRest(SweepItem item, int pausedRoot, int next, int end, List<SweepItem> children)
    {
        int made = 0;
        foreach (Subtree paused in _harvest.Paused)
        {
            // The outermost subtree is by far the largest, and splitting it lets many workers share one heavy root.
            int[] branches = paused.Branches;
            int parts = ReferenceEquals(paused, _harvest.Paused[^1]) ? Math.Min(SubtreeParts, branches.Length) : 1;
            for (int part = 0; part < parts; part++)
            {
                (int from, int to) = Share(branches.Length, part, parts);
                Subtree subtree = paused with { Branches = branches[from..to], Open = [.. paused.Open, .. branches[to..]] };
                children.Add(new SweepItem(item.Key.Child(made++), pausedRoot, pausedRoot + 1, subtree));
            }
        }

        // Ranges are sized to fit one budget each, going by the roots just searched.
        int left = end - next;
        int ranges = left == 0 ? 0 : (int)Math.Min(Math.Min(MaxRanges, left), 1 + (5L * left / (4L * (next - item.FirstRoot))));
        for (int range = 0; range < ranges; range++)
        {
            (int from, int to) = Share(left, range, ranges);
            children.Add(new SweepItem(item.Key.Child(made++), next + from, next + to));
        }
    }

    private static (int From, int To) Share(long length, int part, int parts) =>
        ((int)(length * part / parts), (int)(length * (part + 1) / parts));
}
