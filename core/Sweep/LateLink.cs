namespace DistributedCliques.Sweep;

/// <summary>A link that came behind a live stream's clock. It keeps the ticks, so that a client can word them in its user's units.</summary>
internal readonly record struct LateLink(long Time, long Clock)
{
    /// <summary>Reads the message of <see cref="Refusal"/> back, since a job on a cluster keeps its failure only as text.</summary>
    public static LateLink? From(string message) =>
        message.Split(';')[0].Split(' ') is ["a", "link", "at", "time", var first, .., "reached", var second]
        && long.TryParse(first, out long time) && long.TryParse(second, out long clock)
            ? new LateLink(time, clock)
            : null;

    public InvalidInputException Refusal() =>
        new($"a link at time {Time} came after the stream's clock had reached {Clock}; allow more lateness, or drop late links")
        {
            LateLink = this,
        };
}
