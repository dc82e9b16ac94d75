using DistributedCliques.Client.Input.Rows;

namespace DistributedCliques.Client.Input.Forms;

/// <summary>What a user may have meant otherwise than a table is read.</summary>
internal static class Cautions
{
    public static IEnumerable<string> About(Table table, Layout layout, InputSettings settings)
    {
        ColumnMap columns = layout.Columns;
        if (table.KonectKind == "bip" || table.Header?.IsItem(columns.Target) == true)
        {
            yield return "the network is bipartite, and a number that occurs on both sides is taken as one node";
        }

        if (!columns.HasDurations && table.Header is { } header
            && header.Columns.FirstOrDefault(header.MayBeLength, -1) is >= 0 and int length
            && !columns.Uses(length))
        {
            ColumnMap lasting = columns with { Length = length };
            yield return $"\"{header.Names[length]}\" was passed over; for links that last, add --columns {lasting}";
        }

        if (layout.Dates is null && settings.TimeUnit is null && AreDayNumbers(table, columns.Time))
        {
            yield return "the times look like a spreadsheet's day numbers; if so, give --delta as a plain number of days";
        }

        if (layout.Dates?.Pattern is not null && settings.DateStyle is null && table.Header?.IsDate(columns.Time) != true)
        {
            yield return $"times such as {table[columns.Time].Cells[0].Text} were read as dates; if they are not, add --time-format number";
        }

        if (table is { Header: null, Rows: [var first, _, ..], Sample.Splitter: DelimitedSplitter { Delimiter: not (byte)' ' } }
            && first.CountsColumnsFrom(0))
        {
            yield return $"the first row, {BadRow.Quote(first.Text.Span)}, was read as a link; if it only numbers the columns, remove it";
        }

        if (HasPointZero(columns.Source) != HasPointZero(columns.Target)
            && table[columns.Source].SharedValues(table[columns.Target]) > 0)
        {
            yield return "one node column has numbers such as 7.0 and the other such as 7, and these are different nodes";
        }

        bool HasPointZero(int column) => table[column].Cells.All(cell => cell.Bytes.AsSpan().EndsWith(".0"u8));
    }

    /// <summary>Seconds since midnight fall in the same range, so without a name it takes fractions and the years 2009 to 2036.</summary>
    private static bool AreDayNumbers(Table table, int column) => table.Header?.IsDate(column) == true
        ? table[column] is { Kind: CellKind.Number, Most: > 25_000 and < 60_000 }
        : table[column] is { Kind: CellKind.Number, HasFractions: true, Least: > 40_000, Most: < 50_000 }
            && table.Header?.UnitOf(column) is null;
}
