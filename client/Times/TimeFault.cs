namespace DistributedCliques.Client.Times;

/// <summary>Why a text is not a usable time.</summary>
internal enum TimeFault
{
    None,
    Malformed,
    OutOfRange,
    NoSuchDate,
    SkippedByClockChange,
    UnsettledOrder,
    ShortYear,
    UnsettledComma,
}

internal static class TimeFaults
{
    /// <summary>Whether the text is sound and only needs a flag, so that skipping it would lose a link.</summary>
    public static bool NeedsFlag(this TimeFault fault) =>
        fault is TimeFault.UnsettledOrder or TimeFault.ShortYear or TimeFault.UnsettledComma;

    /// <summary>Completes a sentence that begins with the time's text.</summary>
    public static string Explain(this TimeFault fault, string expected) => fault switch
    {
        TimeFault.OutOfRange => "has too many digits: it would overflow 64 bits",
        TimeFault.NoSuchDate => "is not in the calendar",
        TimeFault.SkippedByClockChange => "does not exist in that time zone, whose clocks went forward then",
        TimeFault.UnsettledOrder => "may have the day or the month first; add --time-format dmy or --time-format mdy",
        TimeFault.ShortYear => "has a two-digit year; add --time-format dmy, mdy or ymd",
        TimeFault.UnsettledComma => "may have a decimal comma or a thousands separator; for the first add --time-format number",
        _ => $"is not {expected}",
    };
}
