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

    /// <summary>Only for a terminal.</summary>
    public static void ShowStatus(string text) => Write(text, isStatus: true);

    public static void ClearStatus()
    {
        if (Volatile.Read(ref StatusShown))
        {
            Write("", isStatus: false);
        }
    }

    // Messages quote the input, which must not get to steer the terminal.
    private static string Printable(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) && character is not ('\n' or '\t') ? '?' : character));

    private static void Write(string text, bool isStatus)
    {
        lock (Writing)
        {
            if (Shutdown.ExitCode is not null && text.Length > 0)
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
