namespace DistributedCliques;

/// <summary>An interaction between two nodes. It has no direction, and one between a node and itself is ignored.</summary>
/// <param name="Time">When it happens, or begins, in ticks of any unit that the whole stream shares.</param>
/// <param name="U">The name of one node.</param>
/// <param name="V">The name of the other.</param>
public readonly record struct Link(long Time, string U, string V)
{
    private readonly long? _end;

    /// <summary>When a link with a duration ends. Unless set, it is <see cref="Time"/>.</summary>
    public long End
    {
        get => _end ?? Time;
        init => _end = value == Time ? null : value;
    }

    /// <exception cref="InvalidInputException">A name is missing, or the link ends before it begins.</exception>
    internal void AddTo(Links.LinkBatch batch, Links.NodeNames names)
    {
        if (string.IsNullOrEmpty(U) || string.IsNullOrEmpty(V) || End < Time)
        {
            throw new InvalidInputException(
                $"the link at time {Time} {(End < Time ? $"ends before it begins, at {End}" : "lacks a node name")}");
        }

        if (U != V)
        {
            if (End != Time)
            {
                batch.AllowDurations();
            }

            batch.Add(Time, End, names.Intern(U), names.Intern(V));
        }
    }
}
