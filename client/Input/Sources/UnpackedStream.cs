using ICSharpCode.SharpZipLib.Checksum;

namespace DistributedCliques.Client.Input.Sources;

/// <summary>What a decoder unpacks, with the decoder's failures told as a damaged input.</summary>
/// <param name="decoder">Disposed with this stream.</param>
/// <param name="name">The file, for messages.</param>
/// <param name="format">The packaging, for messages.</param>
/// <param name="crc">The checksum of the whole, where the decoder does not check it.</param>
internal sealed class UnpackedStream(Stream decoder, string name, string format, uint? crc = null) : ForwardStream
{
    private readonly Crc32? _checksum = crc is null ? null : new Crc32();
    private byte[] _checked = [];

    /// <summary>Runs a step of a decoder. Given damaged bytes, the libraries throw exceptions of nearly any type.</summary>
    public static T Guard<T>(string name, string format, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is not InvalidInputException)
        {
            throw Damaged(name, format, error);
        }
    }

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return _checksum is null || buffer.IsEmpty ? decoder.Read(buffer) : ReadChecked(buffer, _checksum);
        }
        catch (Exception error) when (error is not InvalidInputException)
        {
            throw Damaged(name, format, error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        decoder.Dispose();
        base.Dispose(disposing);
    }

    private static InvalidInputException Damaged(string name, string format, Exception error) =>
        new($"{name}: the {format} data is truncated or corrupt ({error.Message.TrimEnd('.')})", error);

    private int ReadChecked(Span<byte> buffer, Crc32 checksum)
    {
        _checked = _checked.Length > 0 ? _checked : new byte[1 << 16];
        int read = decoder.Read(_checked, 0, Math.Min(buffer.Length, _checked.Length));
        checksum.Update(new ArraySegment<byte>(_checked, 0, read));
        _checked.AsSpan(0, read).CopyTo(buffer);
        return read > 0 || checksum.Value == crc ? read : throw new InvalidDataException("the checksum does not match");
    }
}
