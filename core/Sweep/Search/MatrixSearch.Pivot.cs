using System.Numerics;
using System.Runtime.CompilerServices;

namespace DistributedCliques.Sweep.Search;

// The choice of a frame's branches.
internal unsafe ref partial struct MatrixSearch<TLevel, TLanes, TWidth>
{
    /// <summary>
    /// Marks the branches of the best pivot; false if there are none. Pivots that are their own only branch join the
    /// clique on the spot, which takes a group of n nodes in one pass over the candidates rather than n.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ChooseBranches(byte* frame, ref TLevel begin, ref int size)
    {
        (int pivot, int uncovered) = FindPivot(frame);
        for (; uncovered == 1 && Any(Branches(frame)); (pivot, uncovered) = FindPivot(frame))
        {
            for (int word = 0; word < Words; word++)
            {
                for (ulong joining = Branches(frame)[word]; joining != 0; joining &= joining - 1)
                {
                    // One that a spent run has excluded meanwhile still covers all the rest.
                    int lane = (word << 6) + BitOperations.TrailingZeroCount(joining);
                    begin = Levels(frame)[lane];
                    if (!Holds(Open(frame), lane) || !Add(frame, lane, frame, ++size))
                    {
                        return false;
                    }
                }
            }
        }

        for (int word = 0; word < Words; word++)
        {
            Branches(frame)[word] = Uncovered(Levels(frame), Row(pivot), Levels(frame)[pivot], Open(frame), word);
        }

        return uncovered > 0;
    }

    /// <summary>The pivot that leaves the fewest uncovered. The open ones that leave only themselves go into the branch set.</summary>
    /// <remarks>Most of the search's time is spent here. It is a method of its own so that all it needs stays in registers.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly (int Pivot, int Uncovered) FindPivot(byte* frame)
    {
        TLevel* levels = Levels(frame), rows = Rows;
        ulong* open = Open(frame);
        long best = long.MaxValue;
        for (int word = 0; word < Words; word++)
        {
            ulong single = 0;
            for (ulong alive = Alive(frame)[word]; alive != 0; alive &= alive - 1)
            {
                nint lane = (word << 6) + BitOperations.TrailingZeroCount(alive);
                TLevel* row = rows + (lane * Width);
                long uncovered = BitOperations.PopCount(Uncovered(levels, row, levels[lane], open, 0));
                uncovered += Words > 1 ? BitOperations.PopCount(Uncovered(levels, row, levels[lane], open, 1)) : 0;
                for (int other = 2; other < Words; other++)
                {
                    uncovered += BitOperations.PopCount(Uncovered(levels, row, levels[lane], open, other));
                }

                if (uncovered == 0)
                {
                    return ((int)lane, 0);
                }

                single |= (uncovered == 1 ? 1UL : 0) << (int)lane;
                long lead = ((uncovered << 32) | (long)lane) - best;
                best += lead & (lead >> 63);
            }

            Branches(frame)[word] = single & open[word];
        }

        return ((int)best, (int)(best >> 32));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ulong Uncovered(TLevel* levels, TLevel* row, TLevel pivot, ulong* open, nint word)
    {
        ulong covered = TLanes.Covered(levels + (word << 6), row + (word << 6), pivot);
        if (Width > 32)
        {
            covered |= (ulong)TLanes.Covered(levels + (word << 6) + 32, row + (word << 6) + 32, pivot) << 32;
        }

        return open[word] & ~covered;
    }
}
