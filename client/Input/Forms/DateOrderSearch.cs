using DistributedCliques.Client.Input.Rows;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input.Forms;

/// <summary>Settles whether dates such as 01/02/2024 have the day or the month first, by finding a part above 12.</summary>
internal static class DateOrderSearch
{
    /// <summary>The layout with the order that the sample proves, or else marked as needing one.</summary>
    public static Layout Apply(Layout layout, IEnumerable<SampleRow> rows)
    {
        foreach (SampleRow row in layout.Dates?.Order == DateOrder.Unknown ? rows : [])
        {
            if (DateParts.TryRead(row[layout.Columns.Time].Bytes, out DateParts date)
                && date is { Order: DateOrder.Unknown, HasShortYear: false })
            {
                if (date.ProvenOrder != DateOrder.Unknown)
                {
                    return With(layout, date.ProvenOrder);
                }

                layout = layout with { NeedsDateOrder = true };
            }
        }

        return layout;
    }

    public static Layout With(Layout layout, DateOrder order) => layout with { Dates = new DateStyle(order), NeedsDateOrder = false };

    /// <summary>Reads on until a date proves the order, or the rows end.</summary>
    public static DateOrder Search(Layout layout, Stream rows, CancellationToken cancel)
    {
        using var reader = new ChunkReader(rows, live: false);
        using var chunk = new Chunk();
        var row = new Row();
        while (reader.Next(chunk, layout.Splitter.Records) && chunk.Length > 0)
        {
            cancel.ThrowIfCancellationRequested();
            for (ReadOnlySpan<byte> text = chunk.Text; !text.IsEmpty;)
            {
                RecordEnd record = layout.Splitter.Records.Find(text);
                layout.Splitter.Split(RecordFinder.IsComment(text) ? [] : text[..record.Length], row);
                foreach (int column in (ReadOnlySpan<int>)[layout.Columns.Time, layout.Columns.End])
                {
                    if (DateParts.TryRead(row[column], out DateParts date) && date.ProvenOrder != DateOrder.Unknown)
                    {
                        return date.ProvenOrder;
                    }
                }

                text = text[record.Next..];
            }
        }

        return DateOrder.Unknown;
    }
}
