using DistributedCliques.Client.Input.Rows;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input.Forms;

/// <summary>Works out the layout of each table of an input from its first lines and the user's flags.</summary>
internal sealed class LayoutDetector(InputSettings settings)
{
    // The last table without a header, whose reading a short table after it is taken to continue.
    private (string Form, int Width, ColumnMap Columns)? _previous;

    /// <summary>Reads no further than to the first row, and leaves the reader there. Null for a table without rows.</summary>
    /// <exception cref="InvalidInputException">The evidence is unclear.</exception>
    public Layout? Detect(InputPart part, ChunkReader reader)
    {
        long linesDropped = 0;
        Table table;
        while (true)
        {
            bool mayGrow = reader.ReadMore() && !reader.Ended;
            ReadOnlyMemory<byte> text = reader.PendingLines;
            Sample sample = part.Parquet is null
                ? SplitterGuess.Choose(text, part.Name, settings)
                : new Sample(text, new DelimitedSplitter((byte)','), settings.DateStyle);
            table = new Table(sample, settings, startsWithHeader: part.Parquet is not null);
            if (reader.IsFull && sample.Rows.Count == 0 && !text.IsEmpty)
            {
                linesDropped += CountLines(text.Span);
                reader.Skip(text.Length);
            }
            else if (!mayGrow || HasEnough(table, text.Span))
            {
                break;
            }
        }

        if (table.Rows.Count == 0)
        {
            if (table.LeadingComments.FirstOrDefault(comment => LooksLikeLink(table, comment)) is { } link)
            {
                throw new InvalidInputException(
                    $"{part.Place(linesDropped + link.LinesBefore + 1)}: every row is a comment; "
                    + $"quote a name that starts with # or %: {BadRow.Quote(link.Text.Span)}");
            }

            return reader.Ended ? null : throw new InvalidInputException(
                $"{part.Place(linesDropped + CountLines(reader.PendingLines.Span) + 1)}: {ChunkReader.TooLong}");
        }

        // The parser is shown those comments too, since it notes the ones that look like links.
        SampleRow first = table.LeadingComments.FirstOrDefault() ?? table.Rows[0];
        if (!table.Rows.Exists(row => row.MayBeLink) && reader.Pending.Count((byte)0) > reader.Pending.Length / 1000)
        {
            throw new InvalidInputException(
                $"{part.Name} is not text, nor any format that can be read; if it is text, add --encoding");
        }

        Layout layout =
            Describe(table, part) with { LinesBefore = linesDropped + first.LinesBefore, CountsRows = part.Parquet is not null };
        part.Parquet?.KeepOnly(layout.Columns);
        reader.Skip(first.Start);
        return layout;
    }

    private static bool HasEnough(Table table, ReadOnlySpan<byte> text) =>
        (table.Rows.Count > (table.Header is null ? Table.MaxTitles : 0) || table.Rows.Exists(row => row.MayBeLink))
        && !table.Sample.Splitter.Records.Find(text[table.Rows[0].Start..]).IsOpen;

    /// <summary>Whether a comment has the shape of a row, under a header or with the mark on its second name too.</summary>
    private static bool LooksLikeLink(Table table, SampleRow comment)
    {
        SampleRow row = comment with { Cells = table.Sample.Split(comment.Text.Span, table.Sample.Splitter) };
        return comment.Text.Span is [var mark, > (byte)'9', ..] && row.MayBeLink
            && (row.Cells.Length == table.HeaderRow?.Cells.Length || row[1].Bytes.AsSpan().StartsWith(mark));
    }

    private static int CountLines(ReadOnlySpan<byte> text) => text.Count((byte)'\n') + text.Count((byte)'\r') - text.Count("\r\n"u8);

    /// <summary>KONECT's first comment gives the kind of network, and its columns are always u v weight t.</summary>
    private static string? KonectKind(Table table) =>
        table.Sample.Comments is [{ Start: 0 } first, ..] && TextEncodings.Decode(first.Text.Span).Split(' ', '\t')
            is ["%", "sym" or "asym" or "bip", _, ..] words ? words[1] : null;

    private static ColumnMap WithClock(Table table, ColumnMap columns)
    {
        bool lacksClock = table[columns.Time].Cells.All(cell => !DateParts.TryRead(cell.Bytes, out DateParts date) || !date.HasClock);
        bool IsNamedTime(int column) => column < table.Header?.Names.Count && table.Header.TimeRank(column) == 0;
        int[] clocks = [.. Enumerable.Range(0, table.Width).Where(column =>
            !columns.Uses(column) && table[column].Kind == CellKind.Clock && (column == columns.Time + 1 || IsNamedTime(column)))];
        return lacksClock && clocks.Length > 0 && !columns.HasDurations ? columns with { Clock = clocks[0] } : columns;
    }

    private static IEnumerable<string> Cautions(Table table, ColumnMap columns)
    {
        if (KonectKind(table) == "bip" || table.Header?.IsItem(columns.Target) == true)
        {
            yield return "the network is bipartite, and a number that occurs on both sides is taken as one node";
        }

        if (!columns.HasDurations && table.Header is { } header
            && header.Columns.FirstOrDefault(header.IsLength, -1) is >= 0 and int length
            && !columns.Uses(length))
        {
            ColumnMap lasting = columns with { Length = length };
            yield return $"\"{header.Names[length]}\" was passed over; for links that last, add --columns {lasting}";
        }

        if (table.Header?.IsDate(columns.Time) == true
            && table[columns.Time] is { Kind: CellKind.Number, Most: > 25_000 and < 60_000 })
        {
            yield return "the dates look like a spreadsheet's day numbers; if so, give --delta as a plain number of days";
        }

        if (HasPointZero(columns.Source) != HasPointZero(columns.Target)
            && table[columns.Source].SharedValues(table[columns.Target]) > 0)
        {
            yield return "one node column has numbers such as 7.0 and the other such as 7, and these are different nodes";
        }

        bool HasPointZero(int column) => table[column].Cells.All(cell => cell.Bytes.AsSpan().EndsWith(".0"u8));
    }

    private Layout Describe(Table table, InputPart part)
    {
        ColumnMap columns = settings.Columns ?? FindColumns(table, part.Name);
        ColumnProfile times = table[columns.Time];
        DateStyle? dates = settings.TimesAreNumbers ? null : settings.DateStyle ?? GuessDates(table, columns.Time);
        byte delimiter = (table.Sample.Splitter as DelimitedSplitter)?.Delimiter ?? 0;
        int headerFields = Math.Max(table.HeaderRow?.Fields ?? 0, table.Header?.Names.Count ?? 0);
        bool keepsToHeader = delimiter is not (0 or (byte)' ') && table.HeaderRow is not null && table.Width <= headerFields;
        bool commaIsDecimal = settings.TimesAreNumbers || delimiter == ';' || times.Cells.Any(
            cell => cell.Kind == CellKind.Number && cell.Bytes.Contains((byte)',') && !NumberParser.MayGroupThousands(cell.Bytes));
        var layout = new Layout(table.Sample.Splitter, dates is null ? columns : WithClock(table, columns))
        {
            Names = table.Header?.Names,
            HeaderLine = table.HeaderRow?.Text.ToArray(),
            Dates = dates,
            CommaIsDecimal = commaIsDecimal,
            Unit = table.Header?.UnitOf(columns.Time),
            TabbedFields = delimiter == '\t' && settings.Delimiter is null ? Math.Max(table.Width, columns.Width) : 0,
            MostFields = keepsToHeader ? Math.Max(headerFields, columns.Width) : int.MaxValue,
            Notes = [.. Cautions(table, columns)],
        };
        return DateOrderSearch.Apply(layout, table.Rows);
    }

    private static DateStyle? GuessDates(Table table, int column)
    {
        ColumnProfile times = table[column];
        if (times.Kind == CellKind.Date || (!times.IsTime && times.Cells.Any(cell => DateParts.TryRead(cell.Bytes, out _))))
        {
            return DateStyle.Any;
        }

        // 20240517 is a date only under a name that says so.
        if (table.Header?.IsDate(column) == true && times.Cells is [{ Bytes: { Length: 8 or 12 or 14 } first }, ..]
            && first is [(byte)'1', (byte)'9', ..] or [(byte)'2', (byte)'0', ..])
        {
            DateStyle compact = DateStyle.Parse("yyyyMMddHHmmss"[..first.Length]);
            return new DateParser(compact, null).Parse(first, out _) == TimeFault.None ? compact : null;
        }

        return null;
    }

    private ColumnMap FindColumns(Table table, string name)
    {
        if (table.Header is { } header && (header.IsKnown || settings.NamesColumns || table.Sample.Splitter is JsonSplitter))
        {
            return new NamedColumns(table, header, settings, name).Resolve();
        }

        if (settings.NamesColumns)
        {
            throw new InvalidInputException(
                $"{name} has no header with the names given to --time, --source or --target; give positions, as in --columns u,v,t");
        }

        if (KonectKind(table) is not null)
        {
            return table.Width >= 4 ? new ColumnMap(3, 0, 1) : throw new InvalidInputException(
                $"{name} is a KONECT network without times; if its third column is a time after all, add --columns u,v,t");
        }

        string form = table.Sample.Splitter.Description;
        ColumnMap columns = ColumnGuess.Readings(table) switch
        {
            [] => _previous is { } previous && (previous.Form, previous.Width) == (form, table.Width)
                ? previous.Columns
                : ColumnGuess.Plain,
            [var only] => only,
            var several => throw new InvalidInputException(
                $"{name}: cannot tell which columns hold the time and the nodes in rows like "
                + $"{BadRow.Quote(table.Rows.Find(row => row.MayBeLink)!.Text.Span)}; add "
                + string.Join(" or ", several.Take(4).Select(reading => $"--columns {reading}"))),
        };
        _previous = (form, table.Width, columns);
        return columns;
    }
}
