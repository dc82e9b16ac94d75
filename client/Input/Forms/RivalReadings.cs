using static DistributedCliques.Client.Input.Forms.Evidence;

namespace DistributedCliques.Client.Input.Forms;

/// <summary>Holds a guess against readings that use further columns: an end, a counter before the time, nodes further on.</summary>
/// <remarks>
/// Hubs, chains and bipartite streams in plain <c>t u v</c> also have node columns that look unlike each other. So a rival
/// overturns the guess only on what the further columns show, and otherwise gets a note.
/// </remarks>
internal sealed class RivalReadings(Table table, ColumnMap guess)
{
    private const int MaxColumns = 16;

    // Just enough to prefer, of two equally likely pairs of nodes, the one that stands closer together.
    private const double DistanceCost = 0.001;

    private ColumnProfile Time => table[guess.Time];

    private ColumnProfile Source => table[guess.Source];

    private ColumnProfile Target => table[guess.Target];

    private ColumnProfile Next => table[guess.Target + 1];

    private int Rows => Time.Count;

    private bool IsTimeFirst => guess.Time < guess.Source;

    private bool HasFurtherColumns => IsTimeFirst && guess.Target + 1 < table.Width;

    private bool SourceIsLikeTime => (Source.IsCalendarTime && !Target.IsCalendarTime) || (Source.HasFractions && !Target.HasFractions);

    private bool StartsWithCounter => Time is { IsIncreasing: true, HasFractions: false, IsCalendarTime: false }
        && (SourceIsLikeTime || (Time.IsRowIndex && Source is { IsOrdered: true, Distinct: > 2 }));

    /// <summary>The readings that remain open, as <see cref="ColumnGuess.Readings"/> gives them.</summary>
    public static ColumnMap[] Revise(Table table, ColumnMap[] readings)
    {
        if (!table.MayHoldLinks)
        {
            return readings;
        }

        ColumnMap plain = Array.Find(readings, reading => reading.Time < reading.Source) ?? ColumnGuess.Plain;
        var rivals = new RivalReadings(table, plain);
        bool isPlain = readings is [] || (readings is [var only] && (only == plain || IsTimeSecond(table, only)));
        if (rivals.WithLeadingEnd() is { } lasting
            && (rivals.StartsWithTwoCalendarTimes() || (isPlain ? rivals.EndIsNoNode() : rivals.OnlyLeadersMoveOn(readings))))
        {
            return [lasting, lasting with { End = ColumnMap.Absent }, .. readings is [] ? [plain] : readings];
        }

        if (isPlain && rivals.AfterCounter() is [_, ..] counted)
        {
            return counted;
        }

        return Array.Exists(readings, reading => reading.HasDurations) ? readings : WithEndAfterNodes(table, readings);
    }

    /// <summary>A note on the likeliest other reading, if the rows give a reason for one.</summary>
    public static string? Doubt(Table table, ColumnMap columns)
    {
        bool isTimeSecond = IsTimeSecond(table, columns);
        var rivals = new RivalReadings(table, isTimeSecond ? ColumnGuess.Plain : columns);
        (ColumnMap? rival, string reason) = !table.MayHoldLinks ? (null, "")
            : rivals.WithLeadingEnd() is { } lasting && rivals.NodesAreLikelierNext()
                ? (lasting, "the first two columns may be a begin and an end")
            : rivals.WithOtherNodes() is { } other && other != columns ? (other, "other columns look more like the two nodes")
            : isTimeSecond ? (null, "")
            : rivals.WithLaterEnd() is { } ended ? (ended, "a column that was passed over may be a begin or an end")
            : rivals.WithTimeLast() is { } last ? (last, "the second node looks more like a time")
            : rivals.WithTimeFirst() is { } first ? (first, "little shows which column is the time")
            : ((ColumnMap?)null, "");
        return rival is not null ? $"read as {columns}, but {reason}; to settle it, add --columns {rival} or --columns {columns}"
            : HoldsTimes(columns.Source) || HoldsTimes(columns.Target)
                ? $"read as {columns}, but the names in one node column look like times; to settle it, add --columns"
            : null;

        bool HoldsTimes(int column) => table[column].Kind is CellKind.Date or CellKind.Clock;
    }

    private static ColumnMap[] WithEndAfterNodes(Table table, ColumnMap[] readings)
    {
        if (readings.Where(reading => reading.Time > reading.Target).Select(reading => new RivalReadings(table, reading).WithLaterEnd())
            .OfType<ColumnMap>().MaxBy(Kinship) is not { } ended)
        {
            return readings;
        }

        return readings.Length > 1 ? (Kinship(ended) >= Strangers ? [ended, .. readings] : [.. readings, ended])
            : table[ended.Time].Count >= FewRows && Kinship(ended) >= Related ? [ended, .. readings]
            : readings;

        double Kinship(ColumnMap reading) => table[reading.Time].Kinship(table[reading.End]);
    }

    /// <summary>A number before the time may be a node, or only count the rows.</summary>
    private static bool IsTimeSecond(Table table, ColumnMap reading) => reading is (1, 0, 2) && table[0].Kind == CellKind.Number;

    /// <summary>Dates have no rough value to compare, so any two columns of them pass.</summary>
    private static bool MayBound(ColumnProfile begin, ColumnProfile end) =>
        begin.IsTime && begin.Kind == end.Kind && (begin.Kind == CellKind.Date || end.IsNeverBelow(begin));

    private ColumnMap? WithLeadingEnd() => HasFurtherColumns && MayBound(Time, Source)
        ? new ColumnMap(guess.Time, guess.Target, guess.Target + 1) { End = guess.Source }
        : null;

    private bool StartsWithTwoCalendarTimes() =>
        Time.IsCalendarTime && Source.IsCalendarTime && (Time.Kind == CellKind.Date || !(Target.IsCalendarTime || Next.IsCalendarTime));

    private bool NodesAreLikelierNext() =>
        Rows >= FewRows && Source.Distinct > 1 && Target.SharedValues(Next) > 0
        && Target.Kinship(Next) > Source.Kinship(Target) + ClearLead;

    private bool EndIsNoNode() =>
        Rows >= ManyRows && NodesAreLikelierNext() && Time.Kinship(Source) >= Related && Target.Collisions(Next) == 0;

    private bool OnlyLeadersMoveOn(ColumnMap[] readings) =>
        Rows >= FewRows && Time.IsOrdered && Source is { IsOrdered: true, Distinct: > 2 }
        && Array.TrueForAll(readings, reading => reading == guess || table[reading.Time] is { IsOrdered: false, IsCalendarTime: false });

    private ColumnMap[] AfterCounter()
    {
        if (Rows < FewRows || !HasFurtherColumns || !StartsWithCounter || WithOtherNodes() is not { } rival
            || table[rival.Source].SharedValues(table[rival.Target]) == 0)
        {
            return [];
        }

        bool isTime = SourceIsLikeTime && (Source.Kind == CellKind.Date || Source is { IsOrdered: true, Distinct: > 2 });
        return isTime && Source.SharedValues(Target) == 0 ? [rival]
            : Rows >= ManyRows && NodesAreLikelierNext() && Target.Collisions(Next) == 0 ? [rival, guess]
            : [];
    }

    private ColumnMap? WithOtherNodes()
    {
        if (!HasFurtherColumns)
        {
            return null;
        }

        bool isCounted = StartsWithCounter;
        bool areUnlike = Source.Kind != Target.Kind || SourceIsLikeTime || (Rows > 2 && Source is { Kind: CellKind.Text, Distinct: 1 });
        bool isStar = Source.Distinct == 1 || Target.Distinct == 1;
        if ((!areUnlike && (Rows < FewRows || isStar)) || (!isCounted && Source.SharedValues(Target) > 0))
        {
            return null;
        }

        int[] nodes = [.. Enumerable.Range(0, Math.Min(table.Width, MaxColumns)).Where(column =>
            column >= (isCounted ? guess.Target : guess.Source) && (Rows <= 2 || table[column].Distinct > 1)
            && table[column] is { Kind: CellKind.Text or CellKind.Number, HasFractions: false, IsCalendarTime: false })];
        ColumnMap? best = null;
        double bestScore = areUnlike ? double.MinValue : Source.Kinship(Target) + Strangers;
        foreach (int source in nodes)
        {
            foreach (int target in nodes.Where(target => target > source && table[target].Kind == table[source].Kind))
            {
                double score = (Rows < FewRows ? 0 : table[source].Kinship(table[target])) - (DistanceCost * (target - source));
                if (score > bestScore && (areUnlike || table[source].SharedValues(table[target]) > 0))
                {
                    (best, bestScore) = (new ColumnMap(isCounted ? guess.Source : guess.Time, source, target), score);
                }
            }
        }

        return best == guess ? null : best;
    }

    private ColumnMap? WithLaterEnd()
    {
        bool Bounds(int begin, int end) => end < table.Width && MayBound(table[begin], table[end])
            && table[begin].Distinct > 1 && table[begin].Collisions(table[end]) < Rows;
        bool AreKin(int begin, int end) => (table[begin].IsCalendarTime && table[end].IsCalendarTime)
            || (Rows >= FewRows && table[begin].Kinship(table[end]) >= Related);

        (int before, int after) = (guess.Time - 1, Math.Max(guess.Time, guess.Target) + 1);
        return Bounds(guess.Time, after) && (guess.Time > guess.Target || AreKin(guess.Time, after)) ? guess with { End = after }
            : before > guess.Target && Bounds(before, guess.Time) && AreKin(before, guess.Time)
                ? guess with { Time = before, End = guess.Time }
            : null;
    }

    /// <summary>The two sides of a bipartite network share nothing, so only the variety of its times gives them away.</summary>
    private ColumnMap? WithTimeLast() =>
        IsTimeFirst && Rows >= ManyRows && !Time.IsCalendarTime && !Time.HasFractions && Target.Kind == CellKind.Number
        && Source.Distinct > 1 && Source.Kinship(Target) < Strangers
        && (2 * Target.Distinct > 3 * Math.Max(Time.Distinct, Source.Distinct)
            || (!Time.IsOrdered && Target is { IsOrdered: true, Distinct: > 2 }))
            ? new ColumnMap(guess.Target, guess.Time, guess.Source)
            : null;

    /// <summary>A few fractions may be names such as 1.5, and a time that never moves may be a weight.</summary>
    private ColumnMap? WithTimeFirst() =>
        guess is (2, 0, 1) && Source is { Kind: CellKind.Number, HasNames: false } && !Time.IsCalendarTime
        && (Rows < FewRows || Time.Distinct == 1)
            ? ColumnGuess.Plain
            : null;
}
