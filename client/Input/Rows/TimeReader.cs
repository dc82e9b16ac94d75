using DistributedCliques.Client.Input.Forms;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input.Rows;

/// <summary>Reads the times of one table, as numbers or as dates. Each thread needs its own.</summary>
internal sealed class TimeReader(Layout layout, string? zone)
{
    private readonly DateParser? _dates = layout.Dates is { } style ? new DateParser(style, zone) : null;
    private readonly byte[] _lastText = new byte[64];
    private int _lastLength = -1;
    private ExactTime _lastDate;

    public bool MetRepeatedHour => _dates is { MetRepeatedHour: true };

    public TimeFault ReadInstant(ReadOnlySpan<byte> text, out ExactTime time)
    {
        if (_dates is null)
        {
            return ReadNumber(text, out time);
        }

        // Neighbouring rows often share their date.
        if (text.Length == _lastLength && text.SequenceEqual(_lastText.AsSpan(0, _lastLength)))
        {
            time = _lastDate;
            return TimeFault.None;
        }

        TimeFault fault = _dates.Parse(RowSplitter.Trim(text), out time);
        if (fault == TimeFault.None && text.TryCopyTo(_lastText))
        {
            (_lastLength, _lastDate) = (text.Length, time);
        }

        return fault;
    }

    public TimeFault ReadNumber(ReadOnlySpan<byte> text, out ExactTime time)
    {
        text = RowSplitter.Trim(text);
        TimeFault fault = NumberParser.Parse(text, decimalComma: true, out time);
        return fault == TimeFault.None && !layout.CommaIsDecimal && NumberParser.MayGroupThousands(text)
            ? TimeFault.UnsettledComma
            : fault;
    }
}
