using DistributedCliques.Links;

namespace DistributedCliques.Sweep;

/// <summary>Turns links in time order into runs, and cuts the runs into slices.</summary>
/// <remarks>
/// A link at t keeps its pair alive over [t, t+Δ], and (X,[b,e]) is a maximal Δ-clique exactly when (X,[b+Δ,e]) is
/// a maximal clique among the runs. The other models only change the interval that a link gives: with a duration
/// it is [b, e+Δ]; with γ it ends Δ after the γ-th last distinct time; with a span [α,ω] it is cut to [α+Δ, ω].
/// That cut must come before the search, as a clique that is cut afterwards may no longer be maximal.
/// </remarks>
internal sealed class Slicer
{
    /// <summary>New runs in a slice: few enough that its search stays within a core's cache.</summary>
    public const int DefaultSliceRuns = 1 << 14;

    private readonly Query _query;
    private readonly int _sliceRuns;
    private readonly long _resumeFrom;
    private readonly long _delta;
    private readonly TimeInterval _bounds;
    private readonly RunTable _runs = new();
    private readonly RecentLinks? _recent;
    private readonly LinkBatch _intervals = new(0, hasDurations: true);

    // Every link before _now has been added, and every clique that ends before _firstEnd is in a slice.
    private long _now = long.MinValue;
    private long _firstEnd = long.MinValue;
    private int _cutAt;

    /// <param name="query">The model; its filters play no part here.</param>
    /// <param name="sliceRuns">How many new runs make a slice.</param>
    /// <param name="resumeFrom">Cliques that end before this are left out.</param>
    public Slicer(Query query, int sliceRuns = DefaultSliceRuns, long resumeFrom = long.MinValue)
    {
        query.Validate();
        (_query, _sliceRuns, _cutAt, _resumeFrom) = (query, sliceRuns, sliceRuns, resumeFrom);

        // In a span shorter than Δ the only window is the span itself.
        _delta = query.Span is { } span ? (long)Int128.Min(query.Delta, (Int128)span.End - span.Begin) : query.Delta;
        _bounds = query.Span is { } cut ? new(cut.Begin + _delta, cut.End) : new(long.MinValue, long.MaxValue);
        _recent = query.Gamma > 1 ? new RecentLinks(query.Gamma, _delta) : null;
    }

    /// <summary>The slices of a whole stream, each made when it is asked for.</summary>
    public IEnumerable<Slice> Slices(IEnumerable<LinkBatch> sorted)
    {
        foreach (LinkBatch links in sorted)
        {
            Check(links);
            for (int next = 0; (next = Add(links, next, _cutAt)) < links.Count;)
            {
                if (Cut(links.Times[next]) is { } slice)
                {
                    yield return slice;
                }
            }

            if (_now > _bounds.End)
            {
                break;
            }
        }

        if (Cut(long.MaxValue) is { } last)
        {
            yield return last;
        }
    }

    /// <exception cref="InvalidInputException">The query cannot be answered on these links.</exception>
    public void Check(LinkBatch links)
    {
        if (links.HasDurations && _recent is not null)
        {
            throw new InvalidInputException("gamma counts links at distinct times, so it cannot be used on links with durations");
        }

        (long first, long last) = PackedColumn.Range<long>(links.Times);
        last = links.HasDurations ? PackedColumn.Range<long>(links.Ends).Most : last;
        if (links.Count > 0 && !(_query.Fits(first) && _query.Fits(last)))
        {
            throw new InvalidInputException($"the time {(_query.Fits(first) ? last : first)} with delta {_query.Delta} overflows 64 bits");
        }
    }

    /// <summary>Adds links that passed <see cref="Check"/>, without cutting.</summary>
    public void Add(LinkBatch sorted) => Add(sorted, 0, int.MaxValue);

    /// <summary>The slice of all that ends before the clock, or null if nothing does. No link before the clock may follow.</summary>
    public Slice? Cut(long clock)
    {
        Slice? slice = null;
        if (_runs.EarliestEnd < clock)
        {
            if (_firstEnd < _resumeFrom)
            {
                _runs.RemoveEnded(Math.Min(clock, _resumeFrom));
            }

            Run[] runs = GC.AllocateUninitializedArray<Run>(_runs.Count);
            _runs.Runs.CopyTo(runs);
            _runs.RemoveEnded(clock);
            slice = _runs.Count < runs.Length ? new Slice(_delta, Math.Max(_firstEnd, _resumeFrom), clock, runs) : null;
            _firstEnd = clock;
        }

        // Live runs are copied into every slice, so slices grow with them: a default one takes twice as many new runs.
        long newRuns = Math.Max(_sliceRuns, 2L * _runs.Count * _sliceRuns / DefaultSliceRuns);
        _cutAt = (int)Math.Min(int.MaxValue, _runs.Count + newRuns);
        return slice;
    }

    public void Save(BinaryWriter output)
    {
        byte[] runs = new Slice(_delta, _firstEnd, _now, _runs.Runs.ToArray()).ToBytes();
        output.Write(runs.Length);
        output.Write(runs);
        (ulong Pair, long Time)[] recent = [.. _recent?.Links ?? []];
        output.Write(recent.Length);
        foreach ((ulong pair, long time) in recent)
        {
            output.Write(pair);
            output.Write(time);
        }
    }

    /// <summary>Brings a new slicer to the state that <see cref="Save"/> wrote.</summary>
    public void Restore(BinaryReader input)
    {
        Slice state = Slice.FromBytes(input.ReadBytes(input.ReadInt32()));
        (_firstEnd, _now) = (state.FirstEnd, state.Clock);
        foreach (Run run in state.Runs)
        {
            _intervals.Add(run.Begin, run.End, run.U, run.V);
        }

        _runs.Add(_intervals, 0, _intervals.Count, delta: 0);
        for (int left = input.ReadInt32(); left > 0; left--)
        {
            _recent?.Completes(input.ReadUInt64(), input.ReadInt64(), out _);
        }
    }

    /// <summary>Adds links from <paramref name="next"/> on. Stops at a new time once there are enough runs, and returns where.</summary>
    private int Add(LinkBatch links, int next, int enoughRuns)
    {
        ReadOnlySpan<long> times = links.Times;
        while (next < times.Length && (_runs.Count < enoughRuns || times[next] == _now))
        {
            // A link makes at most one run, and an instant is never divided.
            ArgumentOutOfRangeException.ThrowIfLessThan(times[next], _now);
            int end = next + Math.Clamp(enoughRuns - _runs.Count, 1, times.Length - next);
            _now = times[end - 1];
            end += times[end..].IndexOfAnyExcept(_now) is >= 0 and int more ? more : times.Length - end;
            if (_recent is null && _query.Span is null)
            {
                _runs.Add(links, next, end, _delta);
            }
            else
            {
                AddBounded(links, next, end);
            }

            next = end;
        }

        return next;
    }

    private void AddBounded(LinkBatch links, int start, int end)
    {
        _intervals.Clear();
        for (int i = start; i < end; i++)
        {
            (long time, long last, int u, int v) = (links.Times[i], links.Ends[i], links.Sources[i], links.Targets[i]);
            if (_recent is null || _recent.Completes(Run.PairOf(u, v), time, out last))
            {
                (long from, long to) = (Math.Max(time, _bounds.Begin), Math.Min(last, _bounds.End - _delta) + _delta);
                if (from <= to)
                {
                    _intervals.Add(from, to, u, v);
                }
            }
        }

        _runs.Add(_intervals, 0, _intervals.Count, delta: 0);
        _recent?.Forget(_now);
    }
}
