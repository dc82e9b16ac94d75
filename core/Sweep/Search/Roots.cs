namespace DistributedCliques.Sweep.Search;

/// <summary>The runs that end in a slice, in the order in which they are searched, and the graph at any point of that order.</summary>
/// <remarks>
/// Roots go by end time. Within an instant any order is correct, so they are grouped into <em>stars</em> around the
/// node that loses the larger share of its runs: when someone leaves a room, one neighbourhood then serves all their
/// runs, and they are out of every later search. The order depends on the slice alone, so a position means the same
/// root in every process.
/// </remarks>
internal sealed class Roots(LiveGraph graph)
{
    // Below this degree, sorting the stars of an instant costs more than it saves.
    private const int DegreeWorthSorting = 24;

    private readonly RadixOrder _sorter = new();
    private int[] _runsByEnd = [];
    private long[] _ends = [];
    private long[] _unsortedEnds = [];
    private int[] _unsortedRuns = [];

    // The current instant holds the positions from _first up to _end, and those before Position are spent.
    private int _first;
    private int _end;
    private int[] _halves = [];

    // Scratch for Arrange. The two tables over nodes are all zero between calls.
    private int[] _ending = [];
    private int[] _starSizes = [];
    private int[] _chosen = [];
    private int[] _centres = [];
    private ulong[] _priorities = [];

    public int Count { get; private set; }

    /// <summary>The next root to search.</summary>
    public int Position { get; private set; }

    /// <summary>When the roots of the current instant end.</summary>
    public long Now { get; private set; }

    public void Load(Slice slice)
    {
        Run[] runs = slice.Runs;
        graph.Load(runs);
        Span<long> ends = Buffers.Reuse(ref _unsortedEnds, runs.Length);
        Span<int> owned = Buffers.Reuse(ref _unsortedRuns, runs.Length);
        int count = 0;
        for (int run = 0; run < runs.Length; run++)
        {
            (ends[count], owned[count]) = (runs[run].End, run);
            count += runs[run].End < slice.Clock ? 1 : 0;
        }

        ReadOnlySpan<int> order = _sorter.Of(ends[..count]);
        Span<int> runsByEnd = Buffers.Reuse(ref _runsByEnd, count);
        Span<long> sortedEnds = Buffers.Reuse(ref _ends, count);
        for (int i = 0; i < count; i++)
        {
            (runsByEnd[i], sortedEnds[i]) = (owned[order[i]], ends[order[i]]);
        }

        Buffers.Reuse(ref _ending, graph.NodeCount).Clear();
        Buffers.Reuse(ref _starSizes, graph.NodeCount).Clear();
        (Count, Position, _first, _end) = (count, 0, 0, 0);
    }

    /// <summary>Puts the graph in the state in which the root at this position is searched.</summary>
    public void MoveTo(int position)
    {
        if (position < _first || position >= _end)
        {
            EnterInstantOf(position);
        }

        SpendUpTo(position);
        while (Position > position)
        {
            graph.Refresh(_halves[--Position - _first]);
        }
    }

    /// <summary>The roots from the current one, before <paramref name="end"/>, that share its centre; each as the centre's half.</summary>
    public ReadOnlySpan<int> Star(int end)
    {
        ReadOnlySpan<int> halves = _halves.AsSpan(Position - _first, Math.Min(end, _end) - Position);
        int centre = graph.NodeOf(halves[0]);
        int size = 1;
        while (size < halves.Length && graph.NodeOf(halves[size]) == centre)
        {
            size++;
        }

        return halves[..size];
    }

    /// <summary>Moves forward within the current instant, or to its end.</summary>
    public void SpendUpTo(int position)
    {
        for (; Position < position; Position++)
        {
            graph.Spend(_halves[Position - _first]);
        }
    }

    private void EnterInstantOf(int position)
    {
        ReadOnlySpan<long> ends = _ends.AsSpan(0, Count);
        Now = ends[position];
        int first = ends[..position].LastIndexOfAnyExcept(Now) + 1;
        int length = ends[first..].IndexOfAnyExcept(Now);
        if (first < _first)
        {
            graph.Clear();
        }
        else
        {
            DropRootsBefore(first);
        }

        (_first, Position, _end) = (first, first, length < 0 ? Count : first + length);
        graph.AdvanceTo(Now);
        Arrange(_runsByEnd.AsSpan(_first, _end - _first));
    }

    private void DropRootsBefore(int position)
    {
        SpendUpTo(_end);
        foreach (int skipped in _runsByEnd.AsSpan(_end, position - _end))
        {
            if (graph.HasBegun(skipped))
            {
                graph.Spend(2 * skipped);
            }
        }

        foreach (int run in _runsByEnd.AsSpan(_first, position - _first))
        {
            graph.DropSpent(2 * run);
        }
    }

    private void Arrange(ReadOnlySpan<int> runs)
    {
        // 1. Count each node's ending runs.
        Span<int> ending = _ending, starSizes = _starSizes;
        foreach (int run in runs)
        {
            ending[graph.NodeOf(2 * run)]++;
            ending[graph.NodeOf((2 * run) + 1)]++;
        }

        // 2. Give each run a centre.
        Span<int> chosen = Buffers.Reuse(ref _chosen, runs.Length);
        Span<int> centres = Buffers.Reuse(ref _centres, runs.Length + 1);
        int stars = 0;
        long degrees = 0;
        for (int i = 0; i < runs.Length; i++)
        {
            int half = 2 * runs[i];
            half += Precedes(graph.NodeOf(half + 1), graph.NodeOf(half)) ? 1 : 0;
            int centre = graph.NodeOf(chosen[i] = half);
            centres[stars] = centre;
            stars += starSizes[centre]++ == 0 ? 1 : 0;
            degrees += graph.Degree(centre);
        }

        centres = centres[..stars];
        if (stars > 1 && degrees > (long)DegreeWorthSorting * runs.Length)
        {
            SortStars(centres);
        }

        // 3. Lay the stars out one after another; each size becomes the star's next free place.
        int start = 0;
        foreach (int centre in centres)
        {
            (starSizes[centre], start) = (start, start + starSizes[centre]);
        }

        Span<int> halves = Buffers.Reuse(ref _halves, runs.Length);
        foreach (int half in chosen)
        {
            halves[starSizes[graph.NodeOf(half)]++] = half;
            (ending[graph.NodeOf(half)], ending[graph.NodeOf(half ^ 1)]) = (0, 0);
        }

        foreach (int centre in centres)
        {
            starSizes[centre] = 0;
        }
    }

    // By the share of its runs that a node loses, then by low degree, which approximates a degeneracy order.
    private bool Precedes(int u, int v)
    {
        long uDegree = graph.Degree(u), vDegree = graph.Degree(v);
        long lead = (_ending[u] * vDegree) - (_ending[v] * uDegree);
        return (lead > 0) | ((lead == 0) & ((uDegree < vDegree) | ((uDegree == vDegree) & (u < v))));
    }

    // The order of Precedes, with the share and the degree rounded to 16 bits each.
    private void SortStars(Span<int> centres)
    {
        Span<ulong> priorities = Buffers.Reuse(ref _priorities, centres.Length);
        for (int i = 0; i < centres.Length; i++)
        {
            long degree = graph.Degree(centres[i]);
            long kept = (degree - _ending[centres[i]]) * ushort.MaxValue / degree;
            priorities[i] = (ulong)((kept << 48) | (Math.Min(degree, ushort.MaxValue) << 32) | (uint)centres[i]);
        }

        priorities.Sort();
        for (int i = 0; i < centres.Length; i++)
        {
            centres[i] = (int)priorities[i];
        }
    }
}
