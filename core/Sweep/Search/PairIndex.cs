using System.Runtime.CompilerServices;

namespace DistributedCliques.Sweep.Search;

/// <summary>A hash table from a pair to its latest run in an array. Nothing is ever removed; it is emptied instead.</summary>
internal sealed class PairIndex
{
    public const int None = -1;

    private readonly SlotHash _hash = new();
    private int[] _slots = [];
    private int _mask;

    /// <summary>Empties the table and sizes it for this many pairs.</summary>
    public void Reset(int pairs)
    {
        _mask = SlotHash.MaskFor(pairs);
        Buffers.Reuse(ref _slots, _mask + 1).Fill(None);
    }

    /// <summary>The slot that holds the index of the pair's run, or <see cref="None"/> until the caller stores one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int SlotOf(ulong pair, Run[] runs)
    {
        for (int at = _hash.Of(pair); ; at++)
        {
            ref int slot = ref _slots[at & _mask];
            if (slot == None || runs[slot].Pair == pair)
            {
                return ref slot;
            }
        }
    }
}
