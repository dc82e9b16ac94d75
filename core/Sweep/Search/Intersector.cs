using System.Numerics;
using System.Runtime.CompilerServices;

namespace DistributedCliques.Sweep.Search;

/// <summary>A candidate, by its place in the list, that is linked to some node; with the level and state of that run.</summary>
internal readonly record struct Match(int Index, int Level, bool Spent);

/// <summary>Finds a node's neighbours among candidates, always at about the cost of the smaller side.</summary>
internal sealed class Intersector(LiveGraph graph)
{
    public const int Unmarked = -1;

    // A hash look-up or a binary search costs about as much as scanning this many neighbours.
    private const int ScansPerLookup = 16;

    private int[] _marks = [];
    private Match[] _matches = [];
    private Candidate[] _unsorted = [];
    private int[] _ids = [];

    /// <summary>A table over the nodes for anyone to borrow, who must leave it all <see cref="Unmarked"/> again.</summary>
    public int[] Marks => _marks;

    public static bool IsWorthScanning(int neighbors, int candidates) => neighbors <= (ScansPerLookup * (long)candidates) + 512;

    public void Reset() => Buffers.Reuse(ref _marks, graph.NodeCount).Fill(Unmarked);

    /// <summary>The candidates that the node is linked to, in any order. Valid until the next call.</summary>
    /// <param name="candidates">The list to intersect with.</param>
    /// <param name="node">Whose neighbours to find.</param>
    /// <param name="sorted">Whether the candidates went through <see cref="Sort"/>.</param>
    public ReadOnlySpan<Match> Neighbors(ReadOnlySpan<Candidate> candidates, int node, bool sorted)
    {
        ReadOnlySpan<Neighbor> neighbors = graph.Neighbors(node, out int fresh);
        Span<Match> matches = Buffers.Reuse(ref _matches, candidates.Length);
        return matches[..(!IsWorthScanning(neighbors.Length, candidates.Length) ? LookUp(candidates, node, matches)
            : sorted && !IsWorthScanning(candidates.Length, neighbors.Length) ? Bisect(candidates, neighbors, fresh, matches)
            : Scan(candidates, neighbors, fresh, matches))];
    }

    /// <summary>Orders candidates by id. That makes the search repeatable, and lets cliques come out in order.</summary>
    public void Sort(Span<Candidate> candidates)
    {
        int lanes = Vector<int>.Count;
        Span<int> ids = Buffers.Reuse(ref _ids, candidates.Length + lanes);
        for (int i = 0; i < candidates.Length; i++)
        {
            ids[i] = candidates[i].Id;
        }

        if (candidates.Length > 256)
        {
            ids[..candidates.Length].Sort(candidates);
            return;
        }

        // Counting the smaller ids is quadratic, but has no branch to mispredict.
        new Vector<int>(int.MaxValue).CopyTo(ids[candidates.Length..]);
        Span<Candidate> unsorted = Buffers.Reuse(ref _unsorted, candidates.Length);
        candidates.CopyTo(unsorted);
        foreach (Candidate candidate in unsorted)
        {
            Vector<int> smaller = Vector<int>.Zero;
            for (int i = 0; i < candidates.Length; i += lanes)
            {
                smaller -= Vector.LessThan(Vector.LoadUnsafe(in ids[i]), new Vector<int>(candidate.Id));
            }

            candidates[Vector.Sum(smaller)] = candidate;
        }
    }

    private int LookUp(ReadOnlySpan<Candidate> candidates, int node, Span<Match> matches)
    {
        int count = 0;
        for (int i = 0; i < candidates.Length; i++)
        {
            if (graph.TryFind(node, candidates[i].Node, out int level, out bool spent))
            {
                matches[count++] = new Match(i, level, spent);
            }
        }

        return count;
    }

    private int Bisect(ReadOnlySpan<Candidate> candidates, ReadOnlySpan<Neighbor> neighbors, int fresh, Span<Match> matches)
    {
        int count = 0;
        for (int i = 0; i < neighbors.Length; i++)
        {
            int index = candidates.BinarySearch(new WantedId(graph.IdOf(neighbors[i].Node)));
            if (index >= 0)
            {
                matches[count++] = new Match(index, neighbors[i].Level, i >= fresh);
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Scan(ReadOnlySpan<Candidate> candidates, ReadOnlySpan<Neighbor> neighbors, int fresh, Span<Match> matches)
    {
        int[] marks = _marks;
        for (int i = 0; i < candidates.Length; i++)
        {
            marks[candidates[i].Node] = i;
        }

        int count = 0;
        for (int i = 0; i < neighbors.Length; i++)
        {
            int index = marks[neighbors[i].Node];
            if (index != Unmarked)
            {
                matches[count++] = new Match(index, neighbors[i].Level, i >= fresh);
            }
        }

        foreach (Candidate candidate in candidates)
        {
            marks[candidate.Node] = Unmarked;
        }

        return count;
    }

    private readonly struct WantedId(int id) : IComparable<Candidate>
    {
        public int CompareTo(Candidate other) => id.CompareTo(other.Id);
    }
}
