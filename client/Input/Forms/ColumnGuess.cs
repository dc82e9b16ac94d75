using static DistributedCliques.Client.Input.Forms.Evidence;

namespace DistributedCliques.Client.Input.Forms;

/// <summary>Finds the columns of a table without names: <c>t u v</c>, unless the data speaks against it.</summary>
/// <remarks>
/// The evidence, strongest first: a first column that cannot be a time; dates or epoch times in one column alone;
/// fractions where a node would be; and, given enough rows, which columns share their values and which is in order.
/// Each method returns the readings that the evidence leaves open, so more than one is a refusal.
/// </remarks>
internal sealed class ColumnGuess
{
    private const int MaxColumns = 32;

    private readonly int[] _positions;
    private readonly ColumnProfile[] _columns;

    private ColumnGuess(Table table, List<SampleRow> rows)
    {
        // Empty columns, a named row index and times of day are neither the time nor a node.
        _positions = [.. Enumerable.Range(0, Math.Min(table.Width, MaxColumns)).Where(column => column switch
        {
            _ when table[column].Kind == CellKind.Empty => false,
            0 => table.Header?.IsIndex(0) != true && (table[0].Kind != CellKind.Clock || table[1].Kind != CellKind.Date),
            _ => table[column].Kind != CellKind.Clock || table[column - 1].Kind != CellKind.Date,
        })];
        _columns = [.. _positions.Select(column => new ColumnProfile(rows, column))];
    }

    public static ColumnMap Plain { get; } = new(0, 1, 2);

    private ColumnProfile First => _columns[0];

    private ColumnProfile Second => _columns[1];

    private ColumnProfile Third => _columns[2];

    private int Rows => First.Count;

    /// <summary>The readings that the rows allow; none when nothing speaks for or against <see cref="Plain"/>.</summary>
    public static ColumnMap[] Readings(Table table)
    {
        List<SampleRow> rows = table.Rows.FindAll(row => row.MayBeLink);
        if (rows.Count == 0 || new ColumnGuess(table, rows) is not { _columns.Length: >= 3 } guess)
        {
            return [];
        }

        return guess.IsClearlyPlain() ? [guess.TimeIn(0)] : new ColumnGuess(table, table.Sample.SpreadFrom(rows[0])).Weigh();
    }

    private bool IsClearlyPlain() =>
        (First.IsCalendarTime && !Second.IsCalendarTime)
        || (First.IsOrdered && !First.HasNames && Rows >= ManyRows && Second.Kinship(Third) > First.Kinship(Second) + ClearLead
            && !Array.Exists(_columns, column => column.IsCalendarTime || column.HasFractions));

    /// <summary>The reading with the time in this column and the nodes in the first two others.</summary>
    private ColumnMap TimeIn(int time, int firstNode = 0)
    {
        int[] nodes = [.. Enumerable.Range(firstNode, 3).Where(column => column != time)];
        return new ColumnMap(_positions[time], _positions[nodes[0]], _positions[nodes[1]]);
    }

    private ColumnMap[] Weigh()
    {
        int[] later = [.. Enumerable.Range(2, _columns.Length - 2).Where(column => _columns[column].IsTime)];
        int[] calendar = Array.FindAll(later, column => _columns[column].IsCalendarTime);
        bool firstIsName = First.HasNames && later.Any(column => !_columns[column].HasNames) && First.SharedValues(Second) > 0
            && First.Cells.Any(cell => cell.Kind == CellKind.Text && Second.Cells.Any(other => other.Value == cell.Value));
        if (!First.IsTime || firstIsName)
        {
            return WithoutLeadingTime(later, calendar);
        }

        if (First.Kind == CellKind.Date || (First.HasFractions && !Second.HasFractions))
        {
            return [TimeIn(0)];
        }

        ColumnMap[] readings = First.IsCalendarTime && Third.Kind != CellKind.Date ? ByStatistics(later)
            : Second.IsCalendarTime && !Third.IsCalendarTime ? WithSecondTime(later)
            : calendar.Length > 0 && (!Second.IsCalendarTime || Second.Kind != Third.Kind) ? WithLaterCalendarTime(calendar)
            : Third.HasFractions && !Second.HasFractions && !Second.HasNames ? AfterNodes(later)
            : ByStatistics(later);
        return readings.Length == 0 && TimeIn(0) != Plain ? [TimeIn(0)] : readings;
    }

    private ColumnMap[] WithoutLeadingTime(int[] later, int[] calendar)
    {
        if (Second.IsTime && (Second.IsCalendarTime ? calendar.Length == 0 : later.Length == 0))
        {
            return _columns.Length > 3 && _columns[3].Kinship(Third) > First.Kinship(Third) ? [TimeIn(1, 1), TimeIn(1)]
                : Rows > 1 || Second.IsCalendarTime ? [TimeIn(1)]
                : [];
        }

        // Names in the first column and numbers in the next two are likelier a spoilt t u v than anything else.
        bool isSpoilt = calendar.Length == 0 && Second.IsTime && Rows < FewRows && !Second.HasNames;
        return isSpoilt ? [] : AfterNodes(calendar.Length > 0 ? calendar : later);
    }

    /// <summary>The nodes come first, and the time is one of these columns.</summary>
    private ColumnMap[] AfterNodes(int[] times)
    {
        if (times is [int begin, int end, ..] && _columns[begin].IsCalendarTime && _columns[begin].Kind == _columns[end].Kind
            && (_columns[begin].Kind == CellKind.Date || _columns[end].IsNeverBelow(_columns[begin])))
        {
            return [TimeIn(begin) with { End = _positions[end] }, TimeIn(begin)];
        }

        // A weight is constant, or jumps about, where a time moves on.
        int[] moving = Array.FindAll(times, column => _columns[column] is { IsOrdered: true, Distinct: > 1 });
        bool sameTimeTwice =
            times is [int one, int other] && _columns[one].IsCalendarTime && _columns[one].Kind != _columns[other].Kind;
        return [.. (sameTimeTwice ? times[..1] : moving.Length == 1 ? moving : times).Select(time => TimeIn(time))];
    }

    private ColumnMap[] WithSecondTime(int[] later)
    {
        if (_columns.Length > 3 && First.IsRowIndex && Third.Kinship(_columns[3]) > 0)
        {
            return [TimeIn(1, 1)];
        }

        return Second.Kind == CellKind.Date ? [TimeIn(1)]
            : Rows >= FewRows && Second.IsOrdered && !First.IsOrdered && First.Kinship(Third) > Related ? [TimeIn(1)]
            : ByStatistics(later);
    }

    private ColumnMap[] WithLaterCalendarTime(int[] calendar)
    {
        ColumnProfile time = _columns[calendar[0]];
        if (calendar[0] == 2)
        {
            bool mayBeNode = Second.SharedValues(time) > 0 || (Second.HasNames && First.IsOrdered)
                || (Rows < ManyRows && Second.Most > time.Most / 100 && First.Kinship(Second) < Strangers);
            return mayBeNode && time.Kind == CellKind.Number ? [] : AfterNodes(calendar);
        }

        // Either u v weight t, or t u v with the same time again in another form.
        double asNodes = Second.Kinship(Third), asWeight = First.Kinship(Second);
        bool thirdIsWeight =
            Third.Kind == CellKind.Number && (Third.Distinct == 1 || Third.HasFractions) && Second.Kind == CellKind.Number;
        if (First.KeepsPaceWith(time) && (Rows > 2 || !First.IsRowIndex))
        {
            return [];
        }

        if (First.IsRowIndex && Rows >= FewRows && asNodes > asWeight && !thirdIsWeight)
        {
            return [TimeIn(calendar[0], 1), TimeIn(0)];
        }

        bool secondIsFirstNode = Second.Kind != CellKind.Number || Second.Avoids(Third)
            || (!thirdIsWeight && asNodes > asWeight && (asWeight < Strangers || (First.IsOrdered && Rows >= FewRows)));
        return secondIsFirstNode ? []
            : thirdIsWeight || asWeight >= asNodes || Rows < FewRows || First.Avoids(Second) ? AfterNodes(calendar)
            : [.. AfterNodes(calendar), TimeIn(0)];
    }

    /// <summary>For small times, which look like nodes.</summary>
    private ColumnMap[] ByStatistics(int[] later)
    {
        if (Rows < FewRows || later.Length == 0 || Second.Kind != CellKind.Number || Second.Avoids(Third))
        {
            return [];
        }

        double asPlain = Second.Kinship(Third), asLeading = First.Kinship(Second);
        bool leadersAvoid = First.Avoids(Second) && First.Distinct < Rows;
        bool leadersAreKin = asLeading >= Related && asLeading >= asPlain + ClearLead;
        int[] moving = Array.FindAll(later, column => _columns[column] is { IsOrdered: true, Distinct: > 2 });
        if (!First.IsOrdered && !Second.IsOrdered && moving.Length > 0)
        {
            bool isThird = moving[0] == 2;
            bool isClear = Rows >= ManyRows
                ? isThird || asPlain < Related
                : Second.SharedValues(Third) == 0 && First.SharedValues(Second) > 1;
            bool onlyPlainHasLoops = Rows >= ManyRows && First.Collisions(Second) == 0 && Second.Collisions(Third) > 0;
            return leadersAvoid || (leadersAreKin && isClear) || (isThird && onlyPlainHasLoops && asLeading >= Related)
                ? AfterNodes(moving)
                : Rows >= ManyRows && isThird && asPlain < asLeading + ClearLead ? [TimeIn(2), TimeIn(0)]
                : [];
        }

        if (!leadersAreKin || Rows < ManyRows || First.Distinct == Rows)
        {
            return [];
        }

        // Times that merely share a range with the nodes equal one of them now and then.
        return leadersAvoid ? AfterNodes(later)
            : First.Collisions(Second) == 0 && asLeading >= Close && asPlain < Strangers ? [.. AfterNodes(later), TimeIn(0)]
            : [];
    }
}
