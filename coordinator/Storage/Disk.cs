using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Data.Sqlite;
using Microsoft.Win32.SafeHandles;

namespace DistributedCliques.Coordinator.Storage;

internal static class Disk
{
    private const int NoSpace = 28;
    private const int QuotaExceeded = 122;
    private const int WindowsDiskFull = unchecked((int)0x80070070);
    private const int SqliteFull = 13;

    public static bool IsFull(Exception? failure) =>
        failure is IOException { HResult: NoSpace or QuotaExceeded or WindowsDiskFull }
            or SqliteException { SqliteErrorCode: SqliteFull }
        || (failure is IOException && IsFull(failure.InnerException));

    /// <summary>Makes the names of new files durable. .NET will not open a folder, and Windows needs no such step.</summary>
    public static void FlushFolder(string path)
    {
        if (!OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes(path + '\0'), 0) is >= 0 and int descriptor)
        {
            using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(folder);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
