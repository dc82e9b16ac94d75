using DistributedCliques.Client.Input.Forms;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Client.Times;
using DistributedCliques.Links;

namespace DistributedCliques.Client.Input.Rows;

/// <summary>Turns the chunks of one table into batches of links. Each thread needs its own.</summary>
/// <remarks>
/// All times of a batch share one scale. A row that needs another ends the batch, and the next starts at that scale,
/// so no time is ever rounded and the first decimal may come anywhere in a file.
/// </remarks>
internal sealed class ChunkParser
{
    // Growing a batch by doubling would touch twice the memory, which a small input notices.
    private const int TypicalLineLength = 16;

    private readonly Layout _layout;
    private readonly bool _skipBadRows;
    private readonly TimeReader _times;
    private readonly NameReader _names;
    private readonly RowReader _rows;
    private readonly PlainLineScanner? _scanner;

    // For each line of the batch that gave no link, the number of links before it.
    private readonly List<int> _gaps = [];
    private int _firstLine;

    public ChunkParser(Layout layout, InputSettings settings, NodeNames names)
    {
        _layout = layout;
        _skipBadRows = settings.SkipBadRows;
        _times = new TimeReader(layout, settings.Zone);
        _names = new NameReader(names, onlyUtf8: settings.Encoding is not null);
        _rows = new RowReader(layout, _times, _names);
        _scanner = PlainLineScanner.For(layout, _times, _names);
        Links = new LinkBatch(0, layout.Columns.HasDurations);
    }

    /// <summary>The current batch.</summary>
    public LinkBatch Links { get; }

    /// <summary>The scale of the current batch.</summary>
    public int Decimals { get; private set; }

    private int NextLine => _firstLine + Links.Count + _gaps.Count;

    /// <summary>The line, counted from zero in the chunk, of a link in the current batch.</summary>
    public int LineOf(int link)
    {
        int gaps = 0;
        while (gaps < _gaps.Count && _gaps[gaps] <= link)
        {
            gaps++;
        }

        return _firstLine + link + gaps;
    }

    /// <summary>The chunk's links up to its end or a fatal row. The report is complete after the last batch.</summary>
    public IEnumerable<LinkBatch> Parse(Chunk chunk, ChunkReport report)
    {
        if (chunk.Length == 0)
        {
            report.BadRow = new BadRow(0, ChunkReader.TooLong, IsFatal: true);
        }

        Links.Resize((chunk.Length / TypicalLineLength) + NumberLineScanner.Stride);
        for (int at = 0; at < chunk.Length && report.BadRow is not { IsFatal: true };)
        {
            Links.Clear();
            _gaps.Clear();
            _firstLine = report.Lines;
            at = FillBatch(chunk, at, report);
            report.Lines = NextLine;
            if (Links.Count > 0)
            {
                Summarise(report);
                yield return Links;
            }
        }

        report.MissingMarks = _names.MetMissingMarks;
        report.MetWindows1252 = _names.MetWindows1252;
        report.MetRepeatedHour = _times.MetRepeatedHour;
    }

    private int FillBatch(Chunk chunk, int at, ChunkReport report)
    {
        while (report.BadRow is not { IsFatal: true } && (at = _scanner?.Scan(chunk, at, Links, Decimals) ?? at) < chunk.Length)
        {
            RecordEnd record = _layout.Splitter.Records.Find(chunk.Text[at..]);
            int linksBefore = Links.Count;
            if (!TryTake(chunk.Text.Slice(at, record.Length), report))
            {
                break;
            }

            int lines = _layout.CountsRows ? 1 : record.Lines;
            for (int line = Links.Count - linksBefore; line < lines; line++)
            {
                _gaps.Add(Links.Count);
            }

            at += record.Next;
        }

        return at;
    }

    /// <summary>False when the record's times do not fit the scale of the batch, and must start the next.</summary>
    private bool TryTake(ReadOnlySpan<byte> record, ChunkReport report)
    {
        switch (_rows.Read(record, out RowLink link))
        {
            case RowKind.Link when link.Source == link.Target:
                report.SelfLoops++;
                break;
            case RowKind.Link:
                if (link.Begin.TryRescale(Decimals, out long begin) && link.End.TryRescale(Decimals, out long end))
                {
                    Links.Add(begin, end, link.Source, link.Target);
                    break;
                }

                if (Links.Count > 0)
                {
                    return false;
                }

                Decimals = link.Begin.Decimals;
                Links.Add(link.Begin.Ticks, link.End.Ticks, link.Source, link.Target);
                break;
            case RowKind.CommentedLink:
                report.CommentedLinks++;
                break;
            case var kind and (RowKind.Bad or RowKind.NeedsFlag):
                bool isFatal = !_skipBadRows || kind == RowKind.NeedsFlag;
                report.SkippedRows += isFatal ? 0 : 1;
                if (isFatal || report.BadRow is null)
                {
                    report.BadRow = new BadRow(NextLine, $"{_rows.Problem}: {BadRow.Quote(record)}", isFatal);
                }

                break;
        }

        return true;
    }

    private void Summarise(ChunkReport report)
    {
        (long earliest, long latest) = PackedColumn.Range<long>(Links.Times);
        latest = Links.HasDurations ? PackedColumn.Range<long>(Links.Ends).Most : latest;
        report.Extremes.Add(new PlacedTime(new ExactTime(earliest, Decimals), LineOf(Links.Times.IndexOf(earliest))));
        report.Extremes.Add(new PlacedTime(new ExactTime(latest, Decimals), LineOf(Links.Ends.LastIndexOf(latest))));
        report.Links += Links.Count;
        report.Scales.Add(new PlacedTime(new ExactTime(Links.Times[0], Decimals), LineOf(0)));
    }
}
