using DistributedCliques.Client.Input.Rows;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input.Forms;

/// <summary>Works out the layout of each table of an input from its first lines and the user's flags.</summary>
internal sealed class LayoutDetector(InputSettings settings)
{
    private readonly ColumnChoice _choice = new(settings);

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
        if (!table.MayHoldLinks && reader.Pending.Count((byte)0) > reader.Pending.Length / 1000)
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
        (table.Rows.Count > (table.Header is null ? Table.MaxTitles : 0) || table.MayHoldLinks)
        && !table.Sample.Splitter.Records.Find(text[table.Rows[0].Start..]).IsOpen;

    /// <summary>Whether a comment has the shape of a row, under a header or with the mark on its second name too.</summary>
    private static bool LooksLikeLink(Table table, SampleRow comment)
    {
        SampleRow row = comment with { Cells = table.Sample.Split(comment.Text.Span, table.Sample.Splitter) };
        return comment.Text.Span is [var mark, > (byte)'9', ..] && row.MayBeLink
            && (row.Cells.Length == table.HeaderRow?.Cells.Length || row[1].Bytes.AsSpan().StartsWith(mark));
    }

    private static int CountLines(ReadOnlySpan<byte> text) => text.Count((byte)'\n') + text.Count((byte)'\r') - text.Count("\r\n"u8);

    private static bool ShowsDecimalComma(Cell cell) => cell.Kind == CellKind.Number && cell.Bytes.Contains((byte)',')
        && !NumberParser.MayGroupThousands(cell.Bytes) && DigitGroups.Remove(cell.Bytes) is null;

    private Layout Describe(Table table, InputPart part)
    {
        (ColumnMap columns, string? doubt) = settings.Columns is { } stated ? (stated, null) : _choice.Choose(table, part.Name);
        ColumnProfile times = table[columns.Time];
        DateStyle? dates = settings.TimesAreNumbers ? null : settings.DateStyle ?? DateGuess.StyleOf(table, columns.Time, settings);
        columns = dates is null ? columns : new SplitTimes(table, settings).Join(columns);
        byte delimiter = (table.Sample.Splitter as DelimitedSplitter)?.Delimiter ?? 0;
        int headerFields = Math.Max(table.HeaderRow?.Fields ?? 0, table.Header?.Names.Count ?? 0);
        bool keepsToHeader = delimiter is not (0 or (byte)' ') && table.HeaderRow is not null && table.Width <= headerFields;
        NamedUnit? unit = table.Header?.UnitOf(columns.Time);
        var layout = new Layout(table.Sample.Splitter, columns)
        {
            Names = table.Header?.Names,
            HeaderLine = table.HeaderRow?.Text.ToArray(),
            Dates = dates,
            CommaIsDecimal = settings.TimesAreNumbers || delimiter == ';' || times.Cells.Any(ShowsDecimalComma),

            // Epoch times under a name such as "day" are cut to the day, and do not count days.
            Unit = unit is { OnAxis: null } && (dates is not null || times.IsCalendarTime) ? null : unit,
            RoundedDecimals = settings.RoundedDecimals,
            TabbedFields = delimiter == '\t' && settings.Delimiter is null ? Math.Max(table.Width, columns.Width) : 0,
            MostFields = keepsToHeader ? Math.Max(headerFields, columns.Width) : int.MaxValue,
        };
        string? partial = settings.StatesTime ? null : new PartialTimes(table, layout, part.Name).Check();
        layout = layout with
        {
            Lengths = LengthForm.Of(table, layout, settings, part.Name),
            Notes = [.. Cautions.About(table, layout, settings).Append(doubt).Append(partial).OfType<string>()],
        };
        return DateOrderSearch.Apply(layout, table.Rows);
    }
}
