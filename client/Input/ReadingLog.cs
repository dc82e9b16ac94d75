using DistributedCliques.Client.Input.Forms;
using DistributedCliques.Client.Input.Rows;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Client.Times;
using DistributedCliques.Links;

namespace DistributedCliques.Client.Input;

/// <summary>A time, and where in the input it stood.</summary>
internal sealed record LocatedTime(ExactTime Time, string Place);

/// <summary>Adds up what the chunks of an input held. They must be added in order, which gives each line its number.</summary>
internal sealed class ReadingLog(InputSettings settings, NodeNames names)
{
    private readonly List<(string Name, string Reading)> _readings = [];
    private readonly List<string> _cautions = [];
    private (InputPart Part, Layout Layout)? _first;
    private InputPart? _part;
    private long _linesBefore;
    private long _commentedLinks;
    private string? _firstSkipped;
    private NamedUnit? _namedUnit;
    private int _missingMarks;
    private bool _metWindows1252;
    private bool _metRepeatedHour;

    public long Links { get; private set; }

    public long SelfLoops { get; private set; }

    public long SkippedRows { get; private set; }

    public bool HasDurations => _first?.Layout.Columns.HasDurations ?? settings.Columns?.HasDurations ?? false;

    public LocatedTime? Earliest { get; private set; }

    public LocatedTime? Latest { get; private set; }

    /// <summary>The first time with as many decimals as any.</summary>
    public LocatedTime? Finest { get; private set; }

    /// <summary>The name and the reading of each table that had rows.</summary>
    public IReadOnlyList<(string Name, string Reading)> Readings => _readings;

    public string Statement => _readings.Count == 0 ? "read no rows" : "read " + string.Join("; ", _readings
        .GroupBy(table => table.Reading, table => table.Name)
        .Select(files => $"{files.First()}{(files.Count() > 1 ? $" and {files.Count() - 1} more" : "")} as {files.Key}"));

    /// <summary>The unit, if the user, the header or the dates say.</summary>
    public TimeUnit? StatedUnit => IsDate ? TimeUnit.Seconds : settings.TimeUnit ?? _namedUnit?.OnAxis;

    private string? LongUnit => StatedUnit is null ? _namedUnit?.Plural : null;

    private bool IsDate => _first?.Layout.Dates is not null;

    /// <summary>Starts the next table.</summary>
    /// <exception cref="InvalidInputException">Its times are not of the same kind as those before.</exception>
    public void Begin(InputPart part, Layout layout)
    {
        (InputPart firstPart, Layout first) = _first ??= (part, layout);
        string? difference = (first.Dates is null) != (layout.Dates is null) ? "one has dates and the other numbers"
            : first.Columns.HasDurations != layout.Columns.HasDurations ? "only one has durations"
            : settings.TimeUnit is null && layout.Unit is { } unit && (_namedUnit ??= unit) != unit ? "their time units differ"
            : null;
        if (difference is not null)
        {
            throw new InvalidInputException($"{firstPart.Name} and {part.Name} cannot be one stream: {difference}");
        }

        (_part, _linesBefore) = (part, layout.LinesBefore);
        _readings.Add((part.Name, layout.Describe(part.Packaging)));
        _cautions.AddRange(layout.Notes.Select(note => $"{part.Name}: {note}"));
    }

    /// <summary>Names a line of the chunk that will be added next.</summary>
    public string Place(int line) => _part!.Place(_linesBefore + line + 1);

    /// <exception cref="InvalidInputException">The chunk ended at a bad row.</exception>
    public void Add(ChunkReport chunk)
    {
        if (chunk.BadRow is { } bad)
        {
            string message = $"{Place(bad.Line)}: {bad.Problem}";
            _firstSkipped = bad.IsFatal ? throw new InvalidInputException(message) : _firstSkipped ?? message;
        }

        foreach ((ExactTime time, int line) in chunk.Extremes)
        {
            Earliest = Earliest is null || time.Finest < Earliest.Time.Finest ? new LocatedTime(time, Place(line)) : Earliest;
            Latest = Latest is null || time.Finest > Latest.Time.Finest ? new LocatedTime(time, Place(line)) : Latest;
        }

        foreach ((ExactTime time, int line) in chunk.Scales)
        {
            Finest = Finest is null || time.Decimals > Finest.Time.Decimals ? new LocatedTime(time, Place(line)) : Finest;
        }

        _linesBefore += chunk.Lines;
        Links += chunk.Links;
        SelfLoops += chunk.SelfLoops;
        SkippedRows += chunk.SkippedRows;
        _commentedLinks += chunk.CommentedLinks;
        _missingMarks |= chunk.MissingMarks;
        _metWindows1252 |= chunk.MetWindows1252;
        _metRepeatedHour |= chunk.MetRepeatedHour;
    }

    /// <summary>The axis of times with this scale and range. Numbers of no stated unit are seconds if they can be.</summary>
    public TimeAxis AxisFor(int decimals, ExactTime earliest, ExactTime latest) => new()
    {
        Decimals = decimals,
        Unit = StatedUnit ?? (LongUnit is null && earliest.Whole > -TimeAxis.MostSeconds && latest.Whole < TimeAxis.MostSeconds
            ? TimeUnit.Seconds
            : null),
        LongUnit = LongUnit,
        IsDate = IsDate,
        Zone = settings.Zone,
    };

    /// <summary>What the user should know beyond the <see cref="Statement"/>, a line each.</summary>
    public List<string> Notes(TimeAxis axis, IEnumerable<TimeArgument> arguments, IReadOnlyList<string> passedOver)
    {
        List<string> notes = [.. _cautions];
        void NoteIf(bool applies, string note) => notes.AddRange(applies ? [note] : []);

        NoteIf(passedOver.Count > 0, $"passed over in the archive: {string.Join(", ", passedOver)}");
        NoteIf(SkippedRows > 0, $"skipped {SkippedRows} bad {(SkippedRows == 1 ? "row" : "rows")}; the first was {_firstSkipped}");
        NoteIf(_commentedLinks > 0,
            $"lines taken as comments that look like links: {_commentedLinks}; quote a name that starts with # or %");
        NoteIf(_metWindows1252, "names that are not UTF-8 were read as Windows-1252; for another code page add --encoding");
        NoteIf(_metRepeatedHour, $"some times fall in an hour that {settings.Zone} has twice, and were taken as the first");
        NoteIf(IsDate && settings.TimeUnit > TimeUnit.Seconds, "--time-unit does not apply to dates, which are counted in seconds");
        NoteIf(axis is { Unit: null, LongUnit: null }, "the times look like milliseconds or finer, and a plain --delta is in that unit");
        NoteIf(
            _first is not null && StatedUnit is null && arguments.Any(argument => argument.NeedsUnit),
            "the times were taken as seconds; if they are not, add --time-unit ms, us or ns");
        notes.AddRange(_missingMarks != 0 ? [MissingMarks.Note(_missingMarks)] : []);
        notes.AddRange(LookAlikeNames.Note(names) is { } alike ? [alike] : []);
        return notes;
    }
}
