using System.Numerics;
using System.Runtime.CompilerServices;

namespace DistributedCliques.Sweep.Search;

/// <summary>Pivoted Bron–Kerbosch for link streams, on a dense matrix with vector steps and bit sets.</summary>
/// <remarks>
/// <para>It adapts Baudin, Magnien and Tabourier (JGAA 28(1), 2024) with time reversed. All cliques of one search end
/// now, because they hold a run that does; what varies is their begin, the highest level among their runs. R is the
/// frame's clique, P its open set, and X the rest of its alive set.</para>
/// <para>A candidate's level is the begin that the clique would have with it added. So the clique is maximal when no
/// candidate, open or not, ties with its begin. A pivot p covers u when <c>max(level[p], row[p][u]) &lt;= level[u]</c>:
/// p can then join, at no cost in time, any clique that adds only covered nodes. None of those is maximal, so only
/// the uncovered are branches.</para>
/// <para>Each clique appears once: a branch is excluded once tried, and a candidate is excluded as soon as a member's
/// run to it is spent, since that run's own search has found the cliques that hold it.</para>
/// </remarks>
internal unsafe ref partial struct MatrixSearch<TLevel, TLanes, TWidth>
    where TLevel : unmanaged, IBinaryInteger<TLevel>
    where TLanes : struct, ILanes
    where TWidth : struct, IWidth
{
    private const int StepCost = 12;

    private readonly Harvest _harvest;
    private readonly ReadOnlySpan<Candidate> _lanes;
    private readonly TLevel _latest;
    private readonly int _minSize;
    private readonly bool _filtered;
    private readonly bool _countOnly;
    private readonly ulong* _required;

    // One frame for each depth: a row of levels, then the four sets that the accessors below name.
    private readonly byte* _frames;
    private readonly byte* _lastFrame;
    private long _workLeft;
    private long _counted;

    /// <param name="harvest">Takes the cliques.</param>
    /// <param name="lanes">The clique's members and candidates, by id.</param>
    /// <param name="memory"><see cref="BytesFor"/> bytes, where the caller fills <see cref="Rows"/> and <see cref="Spent"/>.</param>
    public MatrixSearch(Harvest harvest, ReadOnlySpan<Candidate> lanes, byte* memory)
    {
        _harvest = harvest;
        _lanes = lanes;
        _latest = TLevel.CreateTruncating(harvest.LatestLevel);
        (_minSize, _countOnly, _workLeft) = (harvest.MinSize, harvest.CountOnly, harvest.WorkLeft);
        _filtered = _minSize > 2 || harvest.Required.Length > 0;
        Rows = (TLevel*)memory;
        _frames = (byte*)Row(lanes.Length);
        _lastFrame = _frames + ((long)Math.Min(lanes.Length, Harvest.MaxDepth) * FrameSize);
        _required = (ulong*)(_lastFrame + FrameSize);

        // A spare word in front of Spent takes the stray writes of its first row.
        Spent = _required + Words + 1;
    }

    /// <summary>For each pair of lanes, the level at which its run began.</summary>
    public TLevel* Rows { get; }

    /// <summary>For each lane, the lanes to which its run is spent.</summary>
    public ulong* Spent { get; }

    private readonly int Width => TWidth.Lanes(_lanes.Length);

    private readonly int Words => (Width + 63) >> 6;

    private readonly int FrameSize => FrameSizeFor(Width);

    public static long BytesFor(int lanes) => ((2L * lanes) + 3) * (FrameSizeFor(TWidth.Lanes(lanes)) + (TWidth.Lanes(lanes) / 8));

    /// <summary>Searches the cliques larger than the one that the lanes describe.</summary>
    public void Run(int begin, bool chosen)
    {
        byte* frame = _frames;
        Unsafe.InitBlockUnaligned(frame, byte.MaxValue, (uint)(Width * sizeof(TLevel)));
        int size = 0;
        for (int word = 0; word < Words; word++)
        {
            ulong open = 0, alive = 0, branches = 0, clique = 0, required = 0;
            for (int lane = word << 6; lane < Math.Min(_lanes.Length, (word + 1) << 6); lane++)
            {
                Candidate candidate = _lanes[lane];
                Levels(frame)[lane] = TLevel.CreateTruncating(candidate.Level);
                open |= (candidate.Role != Role.Excluded ? 1UL : 0) << lane;
                branches |= (candidate.Role == Role.Branch ? 1UL : 0) << lane;
                alive |= (candidate.Level != Candidate.Member ? 1UL : 0) << lane;
                clique |= (candidate.Level == Candidate.Member ? 1UL : 0) << lane;
                required |= (_filtered && _harvest.Required.Contains(candidate.Id) ? 1UL : 0) << lane;
            }

            (Open(frame)[word], Alive(frame)[word], Branches(frame)[word], Clique(frame)[word]) = (open, alive, branches, clique);
            _required[word] = required;
            size += BitOperations.PopCount(clique);
        }

        Search(frame, TLevel.CreateTruncating(begin), size, chosen);
        _harvest.WorkLeft = _workLeft;
        _harvest.Cliques.Omitted += _counted;
    }

    private static int FrameSizeFor(int width) => ((width * sizeof(TLevel)) + (((width + 63) >> 6) * 4 * sizeof(ulong)) + 63) & ~63;

    private static bool Holds(ulong* set, int lane) => (set[lane >> 6] >> lane & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool Any(ulong* set) =>
        Words <= 2 ? (set[0] | set[Words - 1]) != 0 : new ReadOnlySpan<ulong>(set, Words).ContainsAnyExcept(0UL);

    private static TLevel* Levels(byte* frame) => (TLevel*)frame;

    private readonly ulong* Open(byte* frame) => (ulong*)(Levels(frame) + Width);

    private readonly ulong* Alive(byte* frame) => Open(frame) + Words;

    private readonly ulong* Branches(byte* frame) => Open(frame) + (2 * Words);

    private readonly ulong* Clique(byte* frame) => Open(frame) + (3 * Words);

    private readonly TLevel* Row(int lane) => Rows + ((nint)lane * Width);

    /// <summary>Searches below a frame that has an open candidate, and whose own clique has been dealt with.</summary>
    private void Search(byte* frame, TLevel begin, int size, bool chosen)
    {
        if ((_minSize - size > 2 && !NeedsColours(frame, _minSize - size)) || (!chosen && !ChooseBranches(frame, ref begin, ref size)))
        {
            return;
        }

        byte* child = frame + FrameSize;
        for (int word = 0; word < Words; word++)
        {
            for (ulong branches = Branches(frame)[word]; branches != 0; branches &= branches - 1)
            {
                if (_workLeft < 0 || frame == _lastFrame)
                {
                    Pause(frame, begin);
                    return;
                }

                int lane = (word << 6) + BitOperations.TrailingZeroCount(branches);
                TLevel level = Levels(frame)[lane];
                if (Add(frame, lane, child, size + 1))
                {
                    Search(child, level, size + 1, chosen: false);
                }

                Open(frame)[word] &= ~(1UL << lane);
            }
        }
    }

    /// <summary>Adds a lane to the clique and reports the result if it is maximal. True if there is more to find below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Add(byte* frame, int lane, byte* child, int size)
    {
        TLevel begin = Levels(frame)[lane];
        ulong tied = 0, anyOpen = 0;
        for (int word = 0; word < Words; word++)
        {
            TLevel* levels = Levels(frame) + (word << 6), row = Row(lane) + (word << 6), raised = Levels(child) + (word << 6);
            ulong alive = TLanes.Raise(levels, row, begin, _latest, raised, out uint ties);
            tied |= ties;
            if (Width > 32)
            {
                alive |= (ulong)TLanes.Raise(levels + 32, row + 32, begin, _latest, raised + 32, out ties) << 32;
                tied |= ties;
            }

            Alive(child)[word] = alive;
            anyOpen |= Open(child)[word] = Open(frame)[word] & alive & ~Spent[((nint)lane * Words) + word];
            Clique(child)[word] = Clique(frame)[word] | ((Words == 1 || lane >> 6 == word ? 1UL : 0) << lane);
        }

        _workLeft -= StepCost * Words;
        if (tied == 0 && (!_filtered || MaySelect(child, size, open: 0)))
        {
            Report(child, begin, size);
        }

        return anyOpen != 0 && (!_filtered || MaySelect(child, size, open: ulong.MaxValue));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Report(byte* frame, TLevel begin, int size)
    {
        if (_countOnly)
        {
            _counted++;
            return;
        }

        Write(frame, begin, size);
    }

    private void Write(byte* frame, TLevel begin, int size)
    {
        _workLeft -= 2 * size;
        Span<int> ids = _harvest.Add(size, int.CreateTruncating(begin));
        int next = 0;
        for (int word = 0; word < Words; word++)
        {
            for (ulong members = Clique(frame)[word]; members != 0; members &= members - 1)
            {
                ids[next++] = _lanes[(word << 6) + BitOperations.TrailingZeroCount(members)].Id;
            }
        }
    }

    /// <summary>Hands the frame's untried branches back as a subtree, and makes every frame above do the same.</summary>
    private void Pause(byte* frame, TLevel begin)
    {
        List<int> clique = [], branches = [], open = [];
        for (int lane = 0; lane < _lanes.Length; lane++)
        {
            List<int>? list = Holds(Clique(frame), lane) ? clique
                : !Holds(Open(frame), lane) ? null
                : Holds(Branches(frame), lane) ? branches : open;
            list?.Add(_lanes[lane].Node);
        }

        _workLeft = -1;
        _harvest.Paused.Add(new Subtree(int.CreateTruncating(begin), [.. clique], [.. branches], [.. open]));
    }
}
