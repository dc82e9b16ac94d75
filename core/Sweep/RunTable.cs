using System.Runtime.Intrinsics.X86;
using DistributedCliques.Links;

namespace DistributedCliques.Sweep;

/// <summary>Merges each pair's intervals, given in order of begin, into runs. Intervals that overlap or touch merge.</summary>
/// <remarks>
/// Every link of a stream passes through here on one thread, so slots and runs are fetched a stretch ahead. Empty slots
/// point to entry 0 of the runs, which ended before everything, so a new pair is no special case.
/// </remarks>
internal sealed class RunTable
{
    private const int Stretch = 128;

    private readonly SlotHash _hash = new();
    private Run[] _runs = [new(0, long.MinValue, 0)];
    private int[] _latest = [];
    private int _mask;
    private int _capacity;

    public int Count { get; private set; }

    /// <summary>No run ends before this. Runs grow, so it may be earlier than the true first end.</summary>
    public long EarliestEnd { get; private set; } = long.MaxValue;

    public ReadOnlySpan<Run> Runs => _runs.AsSpan(1, Count);

    /// <summary>Adds the links from <paramref name="start"/> up to <paramref name="end"/>, each prolonged by Δ.</summary>
    public void Add(LinkBatch links, int start, int end, long delta)
    {
        EarliestEnd = start < end ? Math.Min(EarliestEnd, links.Times[start] + delta) : EarliestEnd;
        for (; start < end; start += Stretch)
        {
            if (Count + Stretch > _capacity)
            {
                Reindex(0);
            }

            AddStretch(links, start, Math.Min(Stretch, end - start), delta);
        }
    }

    /// <summary>Forgets the runs that end before the clock, and expects as many runs as before until the next call.</summary>
    public void RemoveEnded(long clock)
    {
        Span<Run> runs = _runs.AsSpan(1, Count);
        int kept = 0;
        long earliest = long.MaxValue;
        foreach (Run run in runs)
        {
            runs[kept] = run;
            kept += run.End >= clock ? 1 : 0;
        }

        foreach (Run run in runs[..kept])
        {
            earliest = Math.Min(earliest, run.End);
        }

        (Count, EarliestEnd) = (kept, earliest);
        Reindex(clock == long.MaxValue ? 0 : runs.Length + (runs.Length / 8));
    }

    private unsafe void AddStretch(LinkBatch links, int start, int length, long delta)
    {
        ulong* pairs = stackalloc ulong[Stretch];
        int* homes = stackalloc int[Stretch];
        int next = Count + 1, mask = _mask;
        fixed (long* begins = links.Times.Slice(start, length), ends = links.Ends.Slice(start, length))
        fixed (int* sources = links.Sources.Slice(start, length), targets = links.Targets.Slice(start, length), latest = _latest)
        fixed (Run* runs = _runs)
        {
            for (int i = 0; i < length; i++)
            {
                homes[i] = _hash.Of(pairs[i] = Run.PairOf(sources[i], targets[i])) & mask;
                if (Sse.IsSupported)
                {
                    Sse.Prefetch0(latest + homes[i]);
                }
            }

            for (int i = 0; Sse.IsSupported && i < length; i++)
            {
                Sse.Prefetch0(runs + latest[homes[i]]);
            }

            for (int i = 0; i < length; i++)
            {
                ulong pair = pairs[i];
                int slot = homes[i];
                Run* last = runs + latest[slot];
                while (last->Pair != pair && last != runs)
                {
                    last = runs + latest[slot = (slot + 1) & mask];
                }

                long begin = begins[i], end = ends[i] + delta;
                if (last->End >= begin)
                {
                    last->End = Branchless.Select(last->End > end, last->End, end);
                }
                else
                {
                    runs[next] = new Run(begin, end, pair);
                    latest[slot] = next++;
                }
            }
        }

        Count = next - 1;
    }

    private void Reindex(int expected)
    {
        _capacity = Math.Max(expected, 2 * Count) + Stretch;
        if (_runs.Length <= _capacity)
        {
            Array.Resize(ref _runs, _capacity + (_capacity / 8));
        }

        _mask = SlotHash.MaskFor(_capacity);
        Span<int> latest = Buffers.Reuse(ref _latest, _mask + 1);
        latest.Clear();
        for (int run = 1; run <= Count; run++)
        {
            ulong pair = _runs[run].Pair;
            int slot = _hash.Of(pair) & _mask;
            while (latest[slot] != 0 && _runs[latest[slot]].Pair != pair)
            {
                slot = (slot + 1) & _mask;
            }

            latest[slot] = run;
        }
    }
}
