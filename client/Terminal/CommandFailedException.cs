namespace DistributedCliques.Client.Terminal;

/// <summary>A command could not finish, through no fault of its input. The message is for the user to read.</summary>
internal sealed class CommandFailedException(string message, Exception? cause = null) : Exception(message, cause);
