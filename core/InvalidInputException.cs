namespace DistributedCliques;

/// <summary>The links or the options cannot be used as given. The message names the cause, for the user to read.</summary>
public sealed class InvalidInputException : Exception
{
    internal InvalidInputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }

    /// <summary>Set when a live link came too late, in ticks, so that a caller can word it in the user's own units.</summary>
    internal (long Time, long Clock)? LateLink { get; init; }
}
