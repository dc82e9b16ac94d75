using System.Runtime.InteropServices;

namespace DistributedCliques.Client.Terminal;

/// <summary>The few Unix calls for which the base library has no faithful counterpart.</summary>
internal static partial class Libc
{
    public const int Interrupted = 4;
    public const int BrokenPipe = 32;

    public const short PollWritable = 0x4;
    public const short PollError = 0x8;
    public const short PollHungUp = 0x10;

    private const int CurrentFolder = -100;

    public static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> bytes, nint count);

    [LibraryImport("libc", EntryPoint = "isatty")]
    [return: MarshalAs(UnmanagedType.Bool)]
    public static partial bool IsTerminal(int descriptor);

    /// <summary>Blocks until one of the events, an error or a hang-up occurs, and returns those that did.</summary>
    public static short WaitFor(int descriptor, short events)
    {
        var request = new PollRequest { Descriptor = descriptor, Events = events };
        int ready;
        do
        {
            ready = Poll(ref request, 1, -1);
        }
        while (ready < 0 && Marshal.GetLastPInvokeError() == Interrupted);
        return request.Occurred;
    }

    /// <summary>Linux only: opens a file in the folder that has no name yet. Negative where that is not supported.</summary>
    public static int OpenUnnamed(string folder)
    {
        const int WriteOnly = 0x1, CloseOnExec = 0x80000, Unnamed = 0x400000, ReadWriteForAll = 0x1B6;
        int directory = RuntimeInformation.ProcessArchitecture is Architecture.Arm or Architecture.Arm64 ? 0x4000 : 0x10000;
        return Open(folder, WriteOnly | CloseOnExec | Unnamed | directory, ReadWriteForAll);
    }

    /// <summary>Linux only: gives a name to a file from <see cref="OpenUnnamed"/>.</summary>
    public static void Name(int descriptor, string path)
    {
        const int FollowLink = 0x400;
        if (LinkAt(CurrentFolder, $"/proc/self/fd/{descriptor}", CurrentFolder, path, FollowLink) != 0)
        {
            throw new IOException($"cannot create {path}: {Marshal.GetLastPInvokeErrorMessage()}");
        }
    }

    [LibraryImport("libc", EntryPoint = "poll", SetLastError = true)]
    private static partial int Poll(ref PollRequest request, nuint count, int timeout);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags, int mode);

    [LibraryImport("libc", EntryPoint = "linkat", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial int LinkAt(int fromFolder, string from, int toFolder, string to, int flags);

    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short Occurred;
    }
}
