using DistributedCliques.Client.Input.Rows;

namespace DistributedCliques.Client.Input.Forms;

/// <summary>Chooses the columns of each table of an input: by the names in its header, or else by its values.</summary>
internal sealed class ColumnChoice(InputSettings settings)
{
    private const int MaxOffered = 4;

    // The last table without a header, whose reading a short table after it is taken to continue.
    private (string Form, int Width, ColumnMap Columns)? _previous;

    /// <summary>The columns, and a note if they are in doubt.</summary>
    /// <exception cref="InvalidInputException">The evidence is unclear.</exception>
    public (ColumnMap Columns, string? Doubt) Choose(Table table, string name)
    {
        if (table.Header is { } header
            && (header.IsKnown || settings.NamesColumns || (table.Sample.Splitter is JsonSplitter && !header.IsNumbered)))
        {
            ColumnMap named = new NamedColumns(table, header, settings, name).Resolve();
            return table.Unnamed != UnnamedColumn.Unclear ? (named, null) : throw new InvalidInputException(
                $"{name}: every row has one field more than the header; add --columns _,{named} if the first is a row name, "
                + $"or --columns {named} if the last has no name");
        }

        if (settings.NamesColumns)
        {
            throw new InvalidInputException(
                $"{name} has no header with the names given to --time, --source or --target; give positions, as in --columns u,v,t");
        }

        if (table.KonectKind is not null)
        {
            return table.Width >= 4 ? (new ColumnMap(3, 0, 1), null) : throw new InvalidInputException(
                $"{name} is a KONECT network without times; if its third column is a time after all, add --columns u,v,t");
        }

        ColumnMap columns = ByValues(table, name);
        return (columns, RivalReadings.Doubt(table, columns));
    }

    /// <summary>NetworkX follows the nodes with a dictionary, as in <c>19 3 {'time': 20}</c>.</summary>
    private static bool HasAttributes(SampleRow row) =>
        row[2].Bytes is [(byte)'{', (byte)'\'' or (byte)'"', ..] && row[2].Bytes.Contains((byte)':') && row.Text.Span is [.., (byte)'}'];

    private ColumnMap ByValues(Table table, string name)
    {
        if (table.Rows.TrueForAll(HasAttributes))
        {
            throw new InvalidInputException(
                $"{name}: rows like {BadRow.Quote(table.Rows[0].Text.Span)} have a dictionary where a time or a node would be; "
                + "write the time as a column, as NetworkX's write_edgelist does with data=['time'], and add --columns u,v,t");
        }

        string form = table.Sample.Splitter.Description;
        ColumnMap columns = RivalReadings.Revise(table, ColumnGuess.Readings(table)) switch
        {
            [] => _previous is { } previous && (previous.Form, previous.Width) == (form, table.Width)
                ? previous.Columns
                : ColumnGuess.Plain,
            [var only] => only,
            var several => throw new InvalidInputException(
                $"{name}: cannot tell which columns hold the time and the nodes in rows like "
                + $"{BadRow.Quote(table.Rows.Find(row => row.MayBeLink)!.Text.Span)}; add "
                + string.Join(" or ", several.Take(MaxOffered).Select(reading => $"--columns {reading}"))),
        };
        _previous = (form, table.Width, columns);
        return columns;
    }
}
