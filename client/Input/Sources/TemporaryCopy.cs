namespace DistributedCliques.Client.Input.Sources;

/// <summary>Puts a stream on disk so that it can be read again. The file goes away however the process ends.</summary>
internal static class TemporaryCopy
{
    /// <summary>The bytes already read, then the rest; positioned at the start.</summary>
    public static FileStream Of(ReadOnlySpan<byte> start, Stream rest)
    {
        FileStream? copy = null;
        try
        {
            copy = Create();
            copy.Write(start);
            rest.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
        catch (Exception error)
        {
            copy?.Dispose();
            if (error is IOException or UnauthorizedAccessException)
            {
                throw new IOException($"cannot copy the input to {Path.GetTempPath()}: {error.Message}", error);
            }

            throw;
        }
    }

    private static FileStream Create()
    {
        // This call makes a file that only the user can read.
        string path = Path.GetTempFileName();
        if (OperatingSystem.IsWindows())
        {
            return new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        }

        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        File.Delete(path);
        return file;
    }
}
