namespace DistributedCliques.Client.Input.Sources;

/// <summary>Opens the files of an input one after the other, and keeps count of how far they have been read.</summary>
internal sealed class InputFiles
{
    private readonly InputSettings _settings;
    private readonly Unpacker _unpacker;
    private long _finishedBytes;
    private Stream? _current;

    /// <param name="settings">Names the files.</param>
    /// <param name="live">Never wait for more bytes than a first line has.</param>
    /// <exception cref="InvalidInputException">A file is missing. This is known before any is read.</exception>
    public InputFiles(InputSettings settings, bool live)
    {
        _settings = settings;
        _unpacker = new Unpacker(settings.Encoding, live);
        TotalBytes = 0;
        foreach (string path in settings.Paths)
        {
            TotalBytes += path == InputSettings.StandardInputName ? null : SizeOf(path);
        }
    }

    /// <summary>Null when a pipe is among the files.</summary>
    public long? TotalBytes { get; }

    /// <summary>Only for the thread that is reading.</summary>
    public long BytesRead => _finishedBytes + (_current is { CanSeek: true } ? _current.Position : 0);

    /// <summary>Archive entries that were taken for documentation.</summary>
    public IReadOnlyList<string> PassedOver => _unpacker.PassedOver;

    /// <summary>A part stays open until the next is asked for.</summary>
    public IEnumerable<InputPart> Parts()
    {
        foreach (string path in _settings.Paths)
        {
            bool isStandard = path == InputSettings.StandardInputName;
            using Stream file = _current = isStandard ? _settings.OpenStandardInput() : Open(path);
            long length = file.CanSeek ? file.Length : 0;
            foreach (InputPart part in _unpacker.Unpack(new InputPart(isStandard ? "standard input" : path, file, [])))
            {
                yield return part;
            }

            _finishedBytes += length;
            _current = null;
        }
    }

    private static long? SizeOf(string path)
    {
        if (!File.Exists(path))
        {
            throw new InvalidInputException(
                Directory.Exists(path) ? $"{path} is a directory; name the files in it" : $"{path}: no such file");
        }

        var file = new FileInfo(path);
        return file.Length > 0 && file.LinkTarget is null ? file.Length : null;
    }

    private static FileStream Open(string path)
    {
        try
        {
            const FileShare WithAnyone = FileShare.ReadWrite | FileShare.Delete;
            return new FileStream(path, FileMode.Open, FileAccess.Read, WithAnyone, bufferSize: 0, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException(
                $"cannot open {path}: {(error is UnauthorizedAccessException ? "permission denied" : error.Message)}", error);
        }
    }
}
