using System.Text;

namespace DistributedCliques.Client.Terminal;

/// <summary>Standard error: lines for the user, and below them one status line that is redrawn in place.</summary>
internal static class Messages
{
    private const string EraseLine = "\r\e[K";

    private static readonly Lock Writing = new();
    private static readonly Stream Errors = DescriptorStream.OpenStandardError();
    private static bool StatusShown;

    public static void Note(string text) => Write(Printable(text) + "\n", isStatus: false);

    public static void Error(string text) => Note($"cliques-client: {text}");

    /// <summary>Such as <c>1 link</c> or <c>1,200 links</c>.</summary>
    public static string Count(long number, string thing) => $"{number:N0} {thing}{(number == 1 ? "" : "s")}";

    /// <summary>Only for a terminal.</summary>
    public static void ShowStatus(string text) => Write(text, isStatus: true);

    public static void ClearStatus()
    {
        if (Volatile.Read(ref StatusShown))
        {
            Write("", isStatus: false);
        }
    }

    /// <summary>Without control characters, since text from the input must not get to steer the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) && character is not ('\n' or '\t') ? '?' : character));

    private static void Write(string text, bool isStatus)
    {
        lock (Writing)
        {
            if (isStatus && Shutdown.ExitCode is not null)
            {
                return;
            }

            try
            {
                Errors.Write(Encoding.UTF8.GetBytes(StatusShown ? EraseLine + text : text));
                StatusShown = isStatus;
            }
            catch (IOException)
            {
                // There is nowhere left to report this, and the results do not depend on it.
            }
        }
    }
}
