using Microsoft.Win32.SafeHandles;

namespace DistributedCliques.Links;

/// <summary>Keeps byte blocks in memory up to a limit, and the rest in a temporary file. Safe for many threads.</summary>
/// <remarks>The file has no name from the moment it is open (on Windows it is marked for deletion), so no exit leaves it behind.</remarks>
internal sealed class SpillStore(string? folder, long memoryLimit) : IDisposable
{
    private readonly Lock _opening = new();
    private readonly string _folder = folder ?? Path.GetTempPath();
    private SafeFileHandle? _file;
    private long _bytesOffered;
    private long _fileLength;

    public long BytesOnDisk => Volatile.Read(ref _fileLength);

    public Stored Add(ReadOnlySpan<byte> block)
    {
        if (Interlocked.Add(ref _bytesOffered, block.Length) <= memoryLimit)
        {
            byte[] copy = GC.AllocateUninitializedArray<byte>(block.Length, pinned: true);
            block.CopyTo(copy);
            return new Stored(copy, 0, block.Length);
        }

        long offset = Interlocked.Add(ref _fileLength, block.Length) - block.Length;
        try
        {
            RandomAccess.Write(Open(), block, offset);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"cannot write temporary data in {_folder}: {error.Message}", error);
        }

        return new Stored(null, offset, block.Length);
    }

    public ReadOnlySpan<byte> Read(Stored block, ref byte[] buffer)
    {
        if (block.Memory is not null)
        {
            return block.Memory;
        }

        Span<byte> bytes = Buffers.Reuse(ref buffer, block.Length);
        for (int done = 0; done < bytes.Length;)
        {
            int read = RandomAccess.Read(Open(), bytes[done..], block.Offset + done);
            done += read > 0 ? read : throw new IOException($"the temporary data in {_folder} was cut short");
        }

        return bytes;
    }

    public void Dispose() => _file?.Dispose();

    private SafeFileHandle Open()
    {
        lock (_opening)
        {
            if (_file is null)
            {
                string path = Path.Combine(_folder, $"cliques-{Guid.NewGuid():N}.spool");
                FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
                _file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, options);
                if (!OperatingSystem.IsWindows())
                {
                    File.Delete(path);
                }
            }

            return _file;
        }
    }

    internal readonly record struct Stored(byte[]? Memory, long Offset, int Length);
}
