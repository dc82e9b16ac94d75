using System.Runtime.CompilerServices;

namespace DistributedCliques.Sweep;

/// <summary>Merges each pair's intervals, given in order of begin, into runs. Intervals that overlap or touch merge.</summary>
internal sealed class RunTable
{
    private readonly PairIndex _latest = new();
    private Run[] _runs = new Run[256];
    private int _indexCapacity;

    public RunTable() => Reindex();

    public int Count { get; private set; }

    /// <summary>No run ends before this. Runs grow, so it may be earlier than the true first end.</summary>
    public long EarliestEnd { get; private set; } = long.MaxValue;

    public ReadOnlySpan<Run> Runs => _runs.AsSpan(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long begin, long end, ulong pair)
    {
        Run[] runs = _runs;
        ref int latest = ref _latest.SlotOf(pair, runs);
        if (latest != PairIndex.None && runs[latest].End >= begin)
        {
            runs[latest].End = Math.Max(runs[latest].End, end);
            return;
        }

        latest = Count;
        runs[Count++] = new Run(begin, end, pair);
        EarliestEnd = Math.Min(EarliestEnd, end);
        if (Count == _indexCapacity)
        {
            Reindex();
        }
    }

    /// <summary>Forgets the runs that end before the clock, and expects as many runs as before until the next call.</summary>
    public void RemoveEnded(long clock)
    {
        int before = Count;
        Count = 0;
        EarliestEnd = long.MaxValue;
        foreach (Run run in _runs.AsSpan(0, before))
        {
            if (run.End >= clock)
            {
                _runs[Count++] = run;
                EarliestEnd = Math.Min(EarliestEnd, run.End);
            }
        }

        Reindex(before + (before / 8));
    }

    private void Reindex(int expected = 0)
    {
        _indexCapacity = Math.Max(expected, (2 * Count) + 64);
        if (_runs.Length < _indexCapacity)
        {
            Array.Resize(ref _runs, _indexCapacity);
        }

        _latest.Reset(_indexCapacity);
        for (int run = 0; run < Count; run++)
        {
            _latest.SlotOf(_runs[run].Pair, _runs) = run;
        }
    }
}
