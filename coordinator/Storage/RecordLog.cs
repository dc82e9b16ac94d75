using System.Runtime.ExceptionServices;
using DistributedCliques.Worker;
using Microsoft.Win32.SafeHandles;

namespace DistributedCliques.Coordinator.Storage;

/// <summary>An append-only log of checksummed records, which any number of readers can follow.</summary>
/// <remarks>
/// Appending starts a flush unless one is running, and one flush covers all that came before it, so flushes group
/// by themselves. After each, a small file notes the durable end. That mark tells the two kinds of damage apart:
/// beyond it lies only a write that was torn before anyone saw it, which is cut off; before it, damage is an error.
/// </remarks>
internal sealed class RecordLog : IAsyncDisposable
{
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    private readonly Lock _gate = new();
    private readonly long _segmentBytes;
    private readonly string _markPath;

    // The last is the segment being written; the others await their last flush.
    private readonly List<SafeFileHandle> _files = [];
    private bool _hasNewFile;

    // Not the pool, which many jobs waiting for the disk would use up. Started by the first append.
    private DedicatedThreads? _flusher;
    private Task? _flushing;
    private ExceptionDispatchInfo? _flushFailure;
    private bool _closed;
    private LogPoint _end;
    private LogPoint _durable;

    /// <summary>Opens the log, or starts it if the folder has none of this name.</summary>
    /// <exception cref="InvalidDataException">Something that was durable is gone.</exception>
    public RecordLog(string folder, string name, long segmentBytes)
    {
        Segments = new Segments(folder, name);
        _segmentBytes = segmentBytes;
        _markPath = Path.Combine(folder, name + ".end");
        _end = _durable = Recover();
    }

    public Segments Segments { get; }

    /// <summary>Raised when <see cref="Durable"/> moves.</summary>
    public Signal Flushed { get; } = new();

    public LogPoint End
    {
        get
        {
            lock (_gate)
            {
                return _end;
            }
        }
    }

    /// <summary>What survives a power cut. Nothing beyond it may be shown or acknowledged.</summary>
    public LogPoint Durable
    {
        get
        {
            lock (_gate)
            {
                return _durable;
            }
        }
    }

    /// <summary>One caller at a time. When it fails, the log is as it was.</summary>
    public void Append(int tag, long count, ReadOnlyMemory<byte> payload)
    {
        (SafeFileHandle file, LogPoint at) = Prepare();
        var header = new RecordHeader(at.Position, count, tag, payload.Length, Checksum.Of(payload.Span));
        RandomAccess.Write(file, [header.ToBytes(), payload], at.Offset - Segments.Starts[^1].Offset);
        lock (_gate)
        {
            _end = header.After(at);
            _flusher ??= new DedicatedThreads(1, "flush");
            _flushing ??= _flusher.RunAsync(Flush);
        }
    }

    /// <summary>Waits until all that was appended is durable.</summary>
    public async Task<LogPoint> SyncAsync(CancellationToken cancel)
    {
        LogPoint end = End;
        await Flushed.WaitUntilAsync(() => Durable.Offset >= end.Offset || Volatile.Read(ref _flushFailure) is not null, cancel);
        if (Durable.Offset < end.Offset)
        {
            _flushFailure!.Throw();
        }

        return end;
    }

    public RecordReader ReadFrom(LogPoint start) => new(Segments, start);

    /// <summary>The records from a point to the present end.</summary>
    public IEnumerable<LogRecord> Records(LogPoint start)
    {
        using RecordReader reader = ReadFrom(start);
        for (long end = End.Offset; reader.At.Offset < end;)
        {
            yield return reader.Read();
        }
    }

    /// <summary>Deletes the oldest segments, while they lie wholly before the offset and meet the condition.</summary>
    public void Trim(long before, Func<LogPoint, bool> expired)
    {
        while (Segments.Starts is [LogPoint oldest, LogPoint next, ..] && next.Offset <= before && expired(oldest))
        {
            Segments.Delete(oldest);
        }
    }

    /// <summary>Flushes and closes the files. Reading stays possible.</summary>
    public async ValueTask DisposeAsync()
    {
        Task? flushing;
        lock (_gate)
        {
            _closed = true;
            flushing = _flushing;
        }

        await (flushing ?? Task.CompletedTask);
        _flusher?.Dispose();
        _files.ForEach(file => file.Dispose());
    }

    private (SafeFileHandle File, LogPoint At) Prepare()
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_closed, this);
            _flushFailure?.Throw();
            bool roll = Segments.Starts.IsEmpty || _end.Offset - Segments.Starts[^1].Offset >= _segmentBytes;
            if (roll || _files.Count == 0)
            {
                _files.Add(File.OpenHandle(
                    Segments.PathOf(roll ? _end : Segments.Starts[^1]), FileMode.OpenOrCreate, FileAccess.Write, Shared));
                _hasNewFile = true;
            }

            if (roll)
            {
                Segments.Add(_end);
            }

            return (_files[^1], _end);
        }
    }

    private void Flush()
    {
        try
        {
            while (FlushOnce())
            {
                Flushed.Raise();
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // After a failed flush nobody knows what the disk holds, so the log takes no more.
            Volatile.Write(ref _flushFailure, ExceptionDispatchInfo.Capture(failure));
            Flushed.Raise();
        }
    }

    private bool FlushOnce()
    {
        SafeFileHandle[] files;
        LogPoint end;
        bool hasNewFile;
        lock (_gate)
        {
            if (_durable == _end)
            {
                _flushing = null;
                return false;
            }

            (files, end, hasNewFile) = ([.. _files], _end, _hasNewFile);
            _hasNewFile = false;
        }

        Array.ForEach(files, RandomAccess.FlushToDisk);
        if (hasNewFile)
        {
            Disk.FlushFolder(Segments.Folder);
        }

        WriteMark(end);
        lock (_gate)
        {
            _durable = end;
            _files.RemoveRange(0, files.Length - 1);
        }

        Array.ForEach(files[..^1], file => file.Dispose());
        return true;
    }

    // Not flushed itself: after a power cut it may lag, and the sound records beyond it are then kept.
    private void WriteMark(LogPoint end)
    {
        using SafeFileHandle mark = File.OpenHandle(_markPath, FileMode.OpenOrCreate, FileAccess.Write, Shared);
        RandomAccess.Write(mark, new RecordHeader(end.Position, end.Offset, 0, 0, 0).ToBytes(), 0);
    }

    private LogPoint Recover()
    {
        RecordHeader? mark = File.Exists(_markPath) ? RecordHeader.Read(File.ReadAllBytes(_markPath)) : null;
        LogPoint marked = mark is { } known ? new LogPoint(known.Count, known.Position) : Segments.First;
        using RecordReader reader = ReadFrom(marked);
        while (reader.TryRead() is not null)
        {
        }

        LogPoint end = reader.At;
        long stored = Segments.Starts is [.., LogPoint last] ? last.Offset + new FileInfo(Segments.PathOf(last)).Length : 0;
        if (stored < end.Offset || (mark is null && stored > end.Offset))
        {
            throw Segments.Damaged(Math.Min(stored, end.Offset));
        }

        foreach (LogPoint segment in Segments.Starts.Where(segment => segment.Offset > end.Offset))
        {
            Segments.Delete(segment);
        }

        if (stored > marked.Offset)
        {
            KeepTail(marked, end);
        }

        if (mark is null || end != marked)
        {
            WriteMark(end);
        }

        return end;
    }

    private void KeepTail(LogPoint marked, LogPoint end)
    {
        LogPoint first = Segments.Starts.FindLast(segment => segment.Offset <= marked.Offset);
        foreach (LogPoint segment in Segments.Starts.Where(segment => segment.Offset >= first.Offset))
        {
            using SafeFileHandle file = File.OpenHandle(Segments.PathOf(segment), FileMode.Open, FileAccess.Write, Shared);
            RandomAccess.SetLength(file, Math.Min(RandomAccess.GetLength(file), end.Offset - segment.Offset));
            RandomAccess.FlushToDisk(file);
        }
    }
}
