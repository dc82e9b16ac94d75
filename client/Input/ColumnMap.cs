namespace DistributedCliques.Client.Input;

/// <summary>Which column, counted from zero, holds each part of a link.</summary>
/// <param name="Time">The time or, for links with durations, the begin.</param>
/// <param name="Source">One node.</param>
/// <param name="Target">The other node.</param>
internal sealed record ColumnMap(int Time, int Source, int Target)
{
    public const int Absent = -1;

    public int End { get; init; } = Absent;

    public int Length { get; init; } = Absent;

    /// <summary>The time of day, when <see cref="Time"/> holds only the date.</summary>
    public int Clock { get; init; } = Absent;

    /// <summary>For a time of day without colons, how many digits it has in full: 2, 4 or 6. Otherwise zero.</summary>
    public int ClockDigits { get; init; }

    /// <summary>The time of day, when <see cref="End"/> holds only the date.</summary>
    public int EndClock { get; init; } = Absent;

    /// <summary><see cref="End"/> holds only a time of day, on the date of the begin.</summary>
    public bool EndIsClock { get; init; }

    public bool HasDurations => End != Absent || Length != Absent;

    /// <summary>How many fields a row needs.</summary>
    public int Width =>
        1 + Math.Max(Math.Max(Math.Max(Time, Clock), Math.Max(Source, Target)), Math.Max(Math.Max(End, EndClock), Length));

    public bool Uses(int column) =>
        column == Time || column == Source || column == Target || column == End || column == Length || column == Clock
        || column == EndClock;

    /// <summary>Reads the value of <c>--columns</c>, such as <c>u,v,_,t</c>.</summary>
    /// <exception cref="InvalidInputException">The roles do not make a link.</exception>
    public static ColumnMap Parse(string text)
    {
        string[] roles = text.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        int Find(string role) => Array.IndexOf(roles, role);

        string used = string.Join(' ', roles.Where(role => role != "_").Order(StringComparer.Ordinal));
        if (used is not ("t u v" or "b e u v" or "b d u v" or "d t u v" or "e t u v"))
        {
            throw new InvalidInputException(
                $"--columns was '{text}'; name u, v and either t, or b with e or d, once each, and _ for a column to pass over, "
                + "as in u,v,_,t");
        }

        return new ColumnMap(Math.Max(Find("t"), Find("b")), Find("u"), Find("v")) { End = Find("e"), Length = Find("d") };
    }

    /// <summary>The value of <c>--columns</c> that asks for this reading.</summary>
    public override string ToString()
    {
        string[] roles = new string[Width];
        for (int column = 0; column < roles.Length; column++)
        {
            roles[column] = column == Time ? (HasDurations ? "b" : "t")
                : column == Source ? "u"
                : column == Target ? "v"
                : column == End ? "e"
                : column == Length ? "d"
                : "_";
        }

        return string.Join(',', roles);
    }
}
