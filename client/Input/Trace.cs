using DistributedCliques.Client.Input.Forms;
using DistributedCliques.Client.Input.Rows;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Client.Terminal;
using DistributedCliques.Client.Times;
using DistributedCliques.Links;

namespace DistributedCliques.Client.Input;

/// <summary>How far the reading has come, in bytes of the files as they lie on disk. The total is null for a pipe.</summary>
internal readonly record struct ReadProgress(long Bytes, long? TotalBytes, long Links);

/// <summary>A whole input, read and checked. <see cref="Seal"/> it before using its links.</summary>
internal sealed class Trace : IDisposable
{
    private readonly InputSettings _settings;
    private readonly InputFiles _files;
    private readonly ReadingLog _log;
    private TimeArgument[] _arguments = [];

    private Trace(InputSettings settings)
    {
        _settings = settings;
        _files = new InputFiles(settings, live: false);
        _log = new ReadingLog(settings, Names);
    }

    public LinkSpool Links { get; } = new();

    public NodeNames Names { get; } = new();

    /// <summary>Final once sealed.</summary>
    public TimeAxis Axis { get; private set; } = new();

    public bool HasDurations => _log.HasDurations;

    /// <summary>The unit of the times, unless it is only assumed.</summary>
    public TimeUnit? StatedUnit => _log.StatedUnit;

    public long SelfLoops => _log.SelfLoops;

    public long SkippedRows => _log.SkippedRows;

    /// <summary>One line that says how the input was read.</summary>
    public string Statement => _log.Statement;

    public IReadOnlyList<(string Name, string Reading)> Readings => _log.Readings;

    /// <summary>Further lines for the user, complete once sealed.</summary>
    public IReadOnlyList<string> Notes
    {
        get
        {
            List<string> notes = _log.Notes(Axis, _arguments, _files.PassedOver);
            return Links.Count > 0 ? notes : [.. notes, "the trace is empty: it has no links"];
        }
    }

    /// <param name="settings">What to read.</param>
    /// <param name="threads">How many may parse.</param>
    /// <param name="progress">Called now and then, by one thread at a time.</param>
    /// <param name="cancel">Heeded between chunks.</param>
    /// <exception cref="InvalidInputException">A file is missing, damaged or unclear, or has a bad row.</exception>
    public static Trace Read(InputSettings settings, int threads, Action<ReadProgress>? progress, CancellationToken cancel)
    {
        var trace = new Trace(settings);
        try
        {
            trace.ReadTables(threads, progress, cancel);
            ReadingLog log = trace._log;
            trace.Axis = log.AxisFor(trace.Links.Decimals, log.Earliest?.Time ?? default, log.Latest?.Time ?? default);
            return trace;
        }
        catch
        {
            trace.Dispose();
            throw;
        }
    }

    /// <summary>Reads with a progress bar, where there is a terminal to show one.</summary>
    public static Trace ReadShowingProgress(InputSettings settings, int threads, CancellationToken cancel)
    {
        using var bar = Progress.StartReading(settings.Paths.Contains(InputSettings.StandardInputName));
        return Read(settings, threads, done => bar.Report((double)done.Bytes / done.TotalBytes ?? double.NaN), cancel);
    }

    /// <summary>Fixes the scale so that it holds the user's times too, and sorts the links.</summary>
    /// <exception cref="InvalidInputException">A time overflows at that scale, or an argument needs a unit.</exception>
    public TimeAxis Seal(IEnumerable<TimeArgument> arguments, int threads, CancellationToken cancel)
    {
        _arguments = [.. arguments];
        TimeAxis axis = Axis.Refine(_arguments);
        foreach (LocatedTime extreme in Extremes())
        {
            if (!extreme.Time.TryRescale(axis.Decimals, out _))
            {
                string cause = axis.Decimals > Axis.Decimals
                    ? $"{_arguments.First(argument => argument.ValueOn(axis).Decimals == axis.Decimals)}"
                    : $"the time {_log.Finest!.Time} ({_log.Finest.Place})";
                string advice = axis.Decimals > Axis.Decimals ? "" : $"; {Rounding.Advice}";
                throw new InvalidInputException(
                    $"{extreme.Place}: the time {extreme.Time} would overflow 64 bits "
                    + $"at the {axis.Decimals} decimals that {cause} needs{advice}");
            }
        }

        Links.Seal(axis.Decimals, threads, cancel);
        return Axis = axis;
    }

    /// <exception cref="InvalidInputException">A time is so near the end of the 64-bit range that Δ carries it over.</exception>
    public void RequireFits(Query query)
    {
        foreach (LocatedTime extreme in Extremes())
        {
            if (!extreme.Time.TryRescale(Axis.Decimals, out long ticks) || !query.Fits(ticks))
            {
                throw Overflow(extreme, query, Axis);
            }
        }
    }

    public void Dispose() => Links.Dispose();

    public static InvalidInputException Overflow(LocatedTime time, Query query, TimeAxis axis) => new(
        $"{time.Place}: the time {time.Time} would overflow 64 bits with delta {new ExactTime(query.Delta, axis.Decimals)}"
        + (axis.Decimals > 0 ? $", counted to {axis.Decimals} decimals; {Rounding.Advice}" : ""));

    private LocatedTime[] Extremes() => _log is { Earliest: { } earliest, Latest: { } latest } ? [latest, earliest] : [];

    private void ReadTables(int threads, Action<ReadProgress>? progress, CancellationToken cancel)
    {
        void Parse(InputPart part, Layout layout, ChunkReader reader)
        {
            _log.Begin(part, layout);
            (IReadOnlyList<TimeArgument> gaps, TimeUnit? unit) = (_settings.JoinWithin, _log.StatedUnit);
            new ParallelParse(reader, layout, () => new ChunkParser(layout, _settings, Names), Links, _log)
            {
                OnProgress = () => progress?.Invoke(new ReadProgress(_files.BytesRead, _files.TotalBytes, Links.Count)),
                JoiningGap = gaps.Count == 0 ? null : decimals => gaps.Min(gap => gap.AtLeast(unit, decimals)),
            }.Run(threads, cancel);
        }

        // A table whose dates leave the order of day and month open waits on disk, for a later row or file to settle it.
        List<(InputPart Part, Layout Layout)> waiting = [];
        DateOrder order = DateOrder.Unknown;
        try
        {
            var detector = new LayoutDetector(_settings);
            foreach (InputPart part in _files.Parts())
            {
                using var reader = new ChunkReader(part.Content, live: false, _settings.ChunkLength);
                Layout? layout = detector.Detect(part, reader);
                if (layout is { NeedsDateOrder: true })
                {
                    FileStream copy = TemporaryCopy.Of(reader.Pending, reader.Ended ? Stream.Null : part.Content);
                    DateOrder found = DateOrderSearch.Search(layout, copy, cancel);
                    waiting.Add(
                        (part with { Content = copy }, found == DateOrder.Unknown ? layout : DateOrderSearch.With(layout, found)));
                    layout = waiting[^1].Layout;
                }
                else if (layout is not null)
                {
                    Parse(part, layout, reader);
                }

                order = layout?.Dates?.Order is { } proven and not DateOrder.Unknown ? proven : order;
            }

            foreach ((InputPart part, Layout layout) in waiting)
            {
                part.Content.Position = 0;
                using var reader = new ChunkReader(part.Content, live: false, _settings.ChunkLength);
                Parse(part, layout.NeedsDateOrder ? DateOrderSearch.With(layout, order) : layout, reader);
            }
        }
        finally
        {
            waiting.ForEach(table => table.Part.Content.Dispose());
        }
    }
}
