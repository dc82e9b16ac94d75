using System.Runtime.CompilerServices;
using DistributedCliques.Cliques;

namespace DistributedCliques.Sweep.Search;

/// <summary>What the search of one work item wants, what it has found, and how much work it may still do.</summary>
internal sealed class Harvest(LiveGraph graph)
{
    /// <summary>Deeper searches are handed back as work items, so that no clique is too large for a thread's stack.</summary>
    public const int MaxDepth = 400;

    private Query _query = new();
    private BestCliques? _best;
    private long _delta;
    private long _end;
    private ulong _minDuration;

    public CliqueBatch Cliques { get; private set; } = new();

    public bool CountOnly { get; private set; }

    public int MinSize { get; private set; }

    /// <summary>The distinct ids that every clique must hold.</summary>
    public int[] Required { get; private set; } = [];

    /// <summary>The last level at which a clique that ends now is long enough. Later candidates are ignored altogether.</summary>
    public int LatestLevel { get; private set; }

    /// <summary>
    /// Once this is negative, every unfinished node of the search tree hands itself back through <see cref="Paused"/>.
    /// It is charged only after a branch was taken, so each item makes progress.
    /// </summary>
    public long WorkLeft { get; set; }

    /// <summary>The subtrees handed back, the deepest first.</summary>
    public List<Subtree> Paused { get; } = [];

    public void Start(Query query, long delta, CliqueBatch cliques, long work)
    {
        if (!ReferenceEquals(query, _query))
        {
            Required = [.. query.Containing.Distinct()];
            _best = query is { Top: { } top, CountOnly: false } ? new BestCliques(top, query.RankBy) : null;
        }

        (_query, _delta, Cliques, WorkLeft) = (query, delta, cliques, work);
        (CountOnly, MinSize, _minDuration) = (query.CountOnly, query.MinSize, (ulong)query.MinDuration);
        cliques.Delta = query.Delta;
        Paused.Clear();
    }

    /// <summary>Prepares for the cliques of a root that ends at this time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndAt(long end)
    {
        if (_best is not null && _best.IsCrowded(Cliques))
        {
            RaiseFilters(_best);
        }

        _end = end;
        LatestLevel = _minDuration <= (ulong)_delta ? graph.LevelCount - 1 : LatestLevelFor(_minDuration - (ulong)_delta);
    }

    /// <summary>Appends a clique that begins at this level and ends now; the caller fills in its ids, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Add(int size, int level) => Cliques.Add(size, graph.Begins[level] - _delta, _end);

    public void Finish() => _best?.Keep(Cliques);

    // A clique that is worse than the ones kept cannot be among the best of the whole result either.
    private void RaiseFilters(BestCliques best)
    {
        best.Keep(Cliques);
        int worst = Cliques.Count - 1;
        if (_query.RankBy == Ranking.Size)
        {
            MinSize = Cliques.NodesOf(worst).Length;
        }
        else
        {
            _minDuration = (ulong)(Cliques.Ends[worst] - Cliques.Begins[worst]);
        }
    }

    private int LatestLevelFor(ulong age)
    {
        if (age > (ulong)(_end - long.MinValue))
        {
            return -1;
        }

        int found = graph.Begins.BinarySearch(_end - (long)age);
        return found >= 0 ? found : ~found - 1;
    }
}
