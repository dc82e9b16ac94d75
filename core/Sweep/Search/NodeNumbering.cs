using System.Runtime.CompilerServices;

namespace DistributedCliques.Sweep.Search;

/// <summary>Numbers a slice's nodes from zero in the order first seen, so that tables over nodes follow the slice's size.</summary>
internal sealed class NodeNumbering
{
    private const int Empty = -1;

    private readonly SlotHash _hash = new();
    private Slot[] _slots = [];
    private int _mask;

    public int Count { get; private set; }

    /// <summary>Starts over, with room for about as many nodes as last time.</summary>
    public void Reset()
    {
        Resize(Count);
        Count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(int id)
    {
        ref Slot slot = ref SlotOf(id);
        return slot.Number != Empty ? slot.Number : Add(ref slot, id);
    }

    private int Add(ref Slot slot, int id)
    {
        slot = new Slot(id, Count++);
        if (Count > _mask / 2)
        {
            Slot[] before = _slots[..(_mask + 1)];
            Resize(Count);
            foreach (Slot kept in before)
            {
                if (kept.Number != Empty)
                {
                    SlotOf(kept.Id) = kept;
                }
            }
        }

        return Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Slot SlotOf(int id)
    {
        for (int at = _hash.Of((uint)id); ; at++)
        {
            ref Slot slot = ref _slots[at & _mask];
            if (slot.Id == id || slot.Number == Empty)
            {
                return ref slot;
            }
        }
    }

    private void Resize(int nodes)
    {
        _mask = SlotHash.MaskFor(Math.Max(nodes, 256));
        Buffers.Reuse(ref _slots, _mask + 1).Fill(new Slot(0, Empty));
    }

    private readonly record struct Slot(int Id, int Number);
}
