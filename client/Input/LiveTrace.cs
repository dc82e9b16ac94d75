using DistributedCliques.Client.Input.Forms;
using DistributedCliques.Client.Input.Rows;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Client.Times;
using DistributedCliques.Links;

namespace DistributedCliques.Client.Input;

/// <summary>An input that may never end. Each line gives its link as soon as it has come.</summary>
/// <remarks>
/// Cliques go out while rows still arrive, so the scale cannot follow the data. It is fixed at the first link, with room to
/// spare.
/// </remarks>
internal sealed class LiveTrace : IDisposable
{
    private const int MostDecimals = 9;

    // A count from some start says nothing of how far it will go, so it gets the room of an epoch in milliseconds.
    private const long SmallestEpoch = 100_000_000;
    private const long RoomForCounts = 2_000_000_000_000;

    // Times may grow to this many times the first; for an epoch in seconds, that is past the year 2150.
    private const int Headroom = 4;

    private readonly InputFiles _files;
    private readonly ReadingLog _log;
    private readonly TimeArgument[] _arguments;
    private readonly IEnumerator<ChunkParser> _parsed;
    private bool _hasBatch;

    private LiveTrace(InputSettings settings, IEnumerable<TimeArgument> arguments, CancellationToken cancel)
    {
        _files = new InputFiles(settings, live: true);
        _log = new ReadingLog(settings, Names);
        _arguments = [.. arguments];
        _parsed = Parse(settings, cancel).GetEnumerator();
    }

    public NodeNames Names { get; } = new();

    public TimeAxis Axis { get; private set; } = new();

    public bool HasDurations => _log.HasDurations;

    public long LinkCount { get; private set; }

    public long SelfLoops => _log.SelfLoops;

    public long SkippedRows => _log.SkippedRows;

    /// <summary>One line that says how the input is read.</summary>
    public string Statement => _log.Statement;

    /// <summary>Further lines for the user, complete once the input has ended.</summary>
    public IReadOnlyList<string> Notes => _log.Notes(Axis, _arguments, _files.PassedOver);

    /// <summary>Waits for the first link, or the end of the input.</summary>
    /// <param name="settings">What to read.</param>
    /// <param name="arguments">The user's times, which the scale must hold too.</param>
    /// <param name="cancel">Heeded whenever input arrives.</param>
    public static LiveTrace Open(InputSettings settings, IEnumerable<TimeArgument> arguments, CancellationToken cancel)
    {
        var trace = new LiveTrace(settings, arguments, cancel);
        try
        {
            trace._hasBatch = trace._parsed.MoveNext();
            trace.Axis = trace.ChooseAxis(settings.RoundedDecimals ?? 0);
            return trace;
        }
        catch
        {
            trace.Dispose();
            throw;
        }
    }

    /// <summary>The links in the order of the input, in ticks of <see cref="Axis"/>. A batch is valid until the next.</summary>
    /// <exception cref="InvalidInputException">A row is bad or its time does not fit; the links before it come first.</exception>
    public IEnumerable<LinkBatch> Batches(IReadOnlyList<Query> queries)
    {
        Query widest = queries.MaxBy(query => query.Delta) ?? new Query();
        for (; _hasBatch; _hasBatch = _parsed.MoveNext())
        {
            ChunkParser parser = _parsed.Current;
            InvalidInputException? misfit = Rescale(parser, widest);
            LinkCount += parser.Links.Count;
            if (parser.Links.Count > 0)
            {
                yield return parser.Links;
            }

            if (misfit is not null)
            {
                throw misfit;
            }
        }
    }

    public void Dispose() => _parsed.Dispose();

    private IEnumerable<ChunkParser> Parse(InputSettings settings, CancellationToken cancel)
    {
        var detector = new LayoutDetector(settings);
        using var chunk = new Chunk();
        foreach (InputPart part in _files.Parts())
        {
            using var reader = new ChunkReader(part.Content, live: true, settings.ChunkLength);
            if (detector.Detect(part, reader) is not { } layout)
            {
                continue;
            }

            _log.Begin(part, layout);
            var parser = new ChunkParser(layout, settings, Names);
            while (reader.Next(chunk, layout.Splitter.Records))
            {
                cancel.ThrowIfCancellationRequested();
                var report = new ChunkReport();
                foreach (LinkBatch _ in parser.Parse(chunk, report))
                {
                    yield return parser;
                }

                _log.Add(report);
            }
        }
    }

    private TimeAxis ChooseAxis(int roundedDecimals)
    {
        ExactTime first = _hasBatch ? new ExactTime(_parsed.Current.Links.Times[0], _parsed.Current.Decimals) : default;
        TimeAxis axis = _log.AxisFor(Math.Max(first.Decimals, roundedDecimals), first, first).Refine(_arguments);
        Int128 largest = Int128.Abs(first.Whole);
        largest = Headroom * (largest < SmallestEpoch && _log.StatedUnit is null ? RoomForCounts : Int128.Max(largest, SmallestEpoch));
        largest += _arguments.Select(argument => Int128.Abs(argument.ValueOn(axis).Whole)).DefaultIfEmpty().Max();
        int decimals = MostDecimals - (int)(_log.StatedUnit ?? TimeUnit.Seconds);
        while (decimals > axis.Decimals && largest * ExactTime.PowerOfTen(decimals) > long.MaxValue)
        {
            decimals--;
        }

        return axis with { Decimals = Math.Max(decimals, axis.Decimals) };
    }

    /// <summary>Brings the batch to the axis, and cuts it short before a link that does not fit.</summary>
    private InvalidInputException? Rescale(ChunkParser parser, Query widest)
    {
        Span<long> begins = parser.Links.Times;
        Span<long> ends = parser.Links.Ends;
        for (int link = 0; link < begins.Length; link++)
        {
            bool beginFits = Fits(new ExactTime(begins[link], parser.Decimals), widest, out long begin);
            if (!beginFits || !Fits(new ExactTime(ends[link], parser.Decimals), widest, out long end))
            {
                ExactTime.TryCreate(beginFits ? ends[link] : begins[link], parser.Decimals, out ExactTime time);
                string place = _log.Place(parser.LineOf(link));
                parser.Links.Resize(link);
                return time.Decimals <= Axis.Decimals
                    ? Trace.Overflow(new LocatedTime(time, place), widest, Axis)
                    : new InvalidInputException(
                        $"{place}: the time {time} has more decimals than the {Axis.Decimals} that --follow fixed at the start; "
                        + $"to drop them, add --round-times {Axis.Decimals}");
            }

            (begins[link], ends[link]) = (begin, end);
        }

        return null;
    }

    private bool Fits(ExactTime time, Query widest, out long ticks)
    {
        if (time.Decimals > Axis.Decimals)
        {
            ExactTime.TryCreate(time.Ticks, time.Decimals, out time);
        }

        return time.TryRescale(Axis.Decimals, out ticks) && widest.Fits(ticks);
    }
}
