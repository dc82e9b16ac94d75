using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input.Forms;

/// <summary>Finds the columns of a table with a header: by the user's names, then the usual names, then what is left.</summary>
internal sealed class NamedColumns(Table table, HeaderNames header, InputSettings settings, string name)
{
    private const int Absent = ColumnMap.Absent;
    private const int MaxShownNames = 30;

    /// <exception cref="InvalidInputException">A column is missing, or several would do.</exception>
    public ColumnMap Resolve()
    {
        int time = Stated("--time", settings.TimeColumn);
        int source = Stated("--source", settings.SourceColumn);
        int target = Stated("--target", settings.TargetColumn);
        List<(int Source, int Target)> pairs = header.Pairs.FindAll(pair => pair.Source != time && pair.Target != time);
        if (source == Absent && target == Absent)
        {
            (source, target) = pairs.Count > 1 ? throw UnclearNodes() : pairs.Count == 1 ? pairs[0] : (Absent, Absent);
        }
        else if (source == Absent || target == Absent)
        {
            int known = Math.Max(source, target);
            (source, target) = (known, pairs.Where(pair => pair.Source == known || pair.Target == known)
                .Select(pair => pair.Source + pair.Target - known).FirstOrDefault(Absent));
        }

        ColumnMap columns = new(time, source, target);
        columns = time == Absent ? WithTime(columns) : columns;
        columns = columns.Target == Absent ? WithRemainingNodes(columns) : columns;
        return columns.Source != columns.Target && columns.Time != columns.Source && columns.Time != columns.Target
            ? columns
            : throw new InvalidInputException("--time, --source and --target must name three different columns");
    }

    private int Stated(string flag, string? column) => column is null ? Absent
        : header.Find(column) is >= 0 and int found ? found
        : throw Unclear($"{flag} '{column}' is not among its columns", "");

    private ColumnMap WithTime(ColumnMap columns)
    {
        int[] free = [.. header.Columns.Where(column => !columns.Uses(column))];
        int[] usable = table.Rows.Count == 0 ? free : Array.FindAll(free, column => table[column].IsTime);
        int[] named = BestNamed(usable);
        int begin = usable.FirstOrDefault(header.IsBegin, Absent);
        int end = usable.Concat(free).FirstOrDefault(header.IsEnd, Absent);
        bool hasPlainTime = named.Length > 0 && header.TimeRank(named[0]) < HeaderNames.FirstLooseRank;
        bool hasNodes = columns.Target != Absent || free.Length > 3;
        if (hasNodes && end != Absent && (begin != Absent || hasPlainTime) && usable.Contains(end))
        {
            return columns with { Time = begin != Absent ? begin : named[0], End = end };
        }

        if (hasNodes && begin != Absent && !hasPlainTime)
        {
            int length = end == Absent ? free.FirstOrDefault(header.IsLength, Absent) : Absent;
            return columns with { Time = begin, End = end, Length = length };
        }

        // A well-named column of bad values is still the time, and its rows are reported.
        int[] unnamed = Array.FindAll(usable, column => !header.IsAside(column));
        int[] candidates = named.Length > 0 ? named : BestNamed(free) is [_, ..] spoilt ? spoilt : PreferCalendar(unnamed);
        if (candidates.Length == 0 && free.Any(column => table[column].Kind == CellKind.Clock))
        {
            throw Unclear("it has times of day but no dates", $"; {TimeFaults.ClockAdvice}");
        }

        return candidates.Length == 1 || hasPlainTime ? columns with { Time = candidates[0] } : throw Unclear(
            candidates.Length == 0 ? "no column holds times" : "more than one column could be the time", "; add --time NAME");
    }

    private int[] BestNamed(int[] columns)
    {
        int[] named = Array.FindAll(columns, column => header.TimeRank(column) != HeaderNames.NoRank);
        if (Array.TrueForAll(named, column => header.TimeRank(column) >= HeaderNames.FirstLooseRank))
        {
            named = PreferCalendar(named);
        }

        return Array.FindAll(named, column => header.TimeRank(column) == named.Min(header.TimeRank));
    }

    private int[] PreferCalendar(int[] columns) =>
        Array.FindAll(columns, column => table[column].IsCalendarTime) is [_, ..] calendar ? calendar : columns;

    private ColumnMap WithRemainingNodes(ColumnMap columns)
    {
        int needed = columns.Source == Absent ? 2 : 1;
        int[] free = [.. header.Columns.Where(column => !columns.Uses(column) && !header.IsAside(column))];
        if (free.Length > needed)
        {
            free = Array.FindAll(free, column => header.TimeRank(column) == HeaderNames.NoRank
                && table[column] is { Kind: not (CellKind.Date or CellKind.Clock), HasFractions: false } profile
                && !(column == 0 && profile.IsRowIndex));
        }

        // Of several columns, only the two that hold the same values can be the nodes.
        if (free.Length > needed && needed == 2 && table[free[0]].SharedValues(table[free[1]]) > 0
            && free.Skip(2).All(
                other => free.Take(2).All(node => table[node].Kinship(table[other]) < table[free[0]].Kinship(table[free[1]]) / 2)))
        {
            free = free[..2];
        }

        return free.Length != needed
            ? throw UnclearNodes()
            : columns with { Source = needed == 2 ? free[0] : columns.Source, Target = free[^1] };
    }

    private InvalidInputException UnclearNodes() =>
        Unclear("it is unclear which columns are the two nodes", "; add --source NAME --target NAME");

    private InvalidInputException Unclear(string problem, string remedy) =>
        new($"{name}: {problem} (the header has \"{string.Join("\", \"", header.Names.Take(MaxShownNames))}\"){remedy}");
}
