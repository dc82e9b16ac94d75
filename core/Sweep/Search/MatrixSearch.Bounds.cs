using System.Numerics;
using System.Runtime.CompilerServices;

namespace DistributedCliques.Sweep.Search;

// The bounds by which filters prune the search.
internal unsafe ref partial struct MatrixSearch<TLevel, TLanes, TWidth>
{
    /// <summary>Whether the clique, with the open candidates under this mask, is large enough and holds the required nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool MaySelect(byte* frame, int size, ulong open)
    {
        ulong missing = 0;
        for (int word = 0; word < Words; word++)
        {
            size += BitOperations.PopCount(Open(frame)[word] & open);
            missing |= _required[word] & ~(Clique(frame)[word] | (Open(frame)[word] & open));
        }

        return size >= _minSize && missing == 0;
    }

    /// <summary>
    /// Whether a greedy colouring of the open candidates takes this many colours. Nodes of one colour are not linked, so
    /// with fewer colours fewer nodes than that can join.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    [SkipLocalsInit]
    private readonly bool NeedsColours(byte* frame, int colours)
    {
        TLevel* latest = stackalloc TLevel[32];
        ulong* uncoloured = stackalloc ulong[Words], unlinked = stackalloc ulong[Words];
        new Span<TLevel>(latest, 32).Fill(_latest);
        Unsafe.CopyBlock(uncoloured, Open(frame), (uint)Words * sizeof(ulong));
        for (; colours > 1 && Any(uncoloured); colours--)
        {
            Unsafe.CopyBlock(unlinked, uncoloured, (uint)Words * sizeof(ulong));
            for (int word = 0; word < Words; word++)
            {
                while (unlinked[word] != 0)
                {
                    int lane = (word << 6) + BitOperations.TrailingZeroCount(unlinked[word]);
                    uncoloured[word] &= ~(1UL << lane);
                    unlinked[word] &= ~(1UL << lane);
                    for (int other = word; other < Words; other++)
                    {
                        TLevel* row = Row(lane) + (other << 6);
                        ulong upper = Width > 32 ? TLanes.Covered(latest, row + 32, TLevel.Zero) : 0;
                        unlinked[other] &= ~(TLanes.Covered(latest, row, TLevel.Zero) | (upper << 32));
                    }
                }
            }
        }

        return Any(uncoloured);
    }
}
