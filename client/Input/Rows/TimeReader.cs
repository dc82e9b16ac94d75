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
        TimeFault fault = _dates is null ? ReadNumber(text, out time) : ReadDate(_dates, text, out time);
        time = Rounded(time);
        return fault == TimeFault.Malformed && DateParts.IsClock(RowSplitter.Trim(text)) ? TimeFault.ClockAlone : fault;
    }

    /// <summary>Gives the length in the unit of the times.</summary>
    public TimeFault ReadLength(ReadOnlySpan<byte> text, out ExactTime length)
    {
        TimeFault fault = layout.Lengths is { AreClocks: true }
            ? ClockText.ParseLength(RowSplitter.Trim(text), out length)
            : ReadNumber(text, out length);
        if (fault == TimeFault.None && layout.Lengths?.Factor is { } factor
            && !ExactTime.TryCreate((Int128)length.Ticks * factor.Ticks, length.Decimals + factor.Decimals, out length))
        {
            return TimeFault.OutOfRange;
        }

        length = Rounded(length);
        return fault;
    }

    private ExactTime Rounded(ExactTime time) => layout.RoundedDecimals is { } decimals ? Rounding.Round(time, decimals) : time;

    private TimeFault ReadDate(DateParser dates, ReadOnlySpan<byte> text, out ExactTime time)
    {
        // Neighbouring rows often share their date.
        if (text.Length == _lastLength && text.SequenceEqual(_lastText.AsSpan(0, _lastLength)))
        {
            time = _lastDate;
            return TimeFault.None;
        }

        TimeFault fault = dates.Parse(RowSplitter.Trim(text), out time);
        if (fault == TimeFault.None && text.TryCopyTo(_lastText))
        {
            (_lastLength, _lastDate) = (text.Length, time);
        }

        return fault;
    }

    private TimeFault ReadNumber(ReadOnlySpan<byte> text, out ExactTime time)
    {
        text = RowSplitter.Trim(text);
        switch (NumberParser.Parse(text, decimalComma: true, out time))
        {
            case TimeFault.None:
                return !layout.CommaIsDecimal && NumberParser.MayGroupThousands(text) ? TimeFault.UnsettledComma : TimeFault.None;
            case TimeFault.Malformed:
                return DigitGroups.Remove(text) is not null ? TimeFault.GroupedThousands : TimeFault.Malformed;
            default:
                return layout.RoundedDecimals is { } decimals && Rounding.TryParseLong(text, decimals, out time) ? TimeFault.None
                    : Rounding.TryParseLong(text, 0, out _) ? TimeFault.TooManyDecimals
                    : TimeFault.OutOfRange;
        }
    }
}
