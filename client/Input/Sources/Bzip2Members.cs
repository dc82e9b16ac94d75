using ICSharpCode.SharpZipLib.BZip2;

namespace DistributedCliques.Client.Input.Sources;

/// <summary>Unpacks every member of a bzip2 file. Parallel compressors write many, and the library stops after one.</summary>
internal sealed class Bzip2Members(Stream source) : ForwardStream
{
    private readonly ByteSource _source = new(source);
    private BZip2InputStream? _member;

    public override int Read(Span<byte> buffer)
    {
        while (_member is not null || _source.HasMore)
        {
            _member ??= _source.Next == 'B' ? new BZip2InputStream(_source) { IsStreamOwner = false }
                : throw new InvalidDataException("other data follows its end");
            int read = _member.Read(buffer);
            if (read > 0 || buffer.IsEmpty)
            {
                return read;
            }

            // The library ends quietly at a header that it does not know, before it has read a member's worth.
            _source.RequireWholeMember();
            _member.Dispose();
            _member = null;
        }

        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        _member?.Dispose();
        _source.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>Serves the library's byte-by-byte reads from a buffer, and fails a read past the end.</summary>
    private sealed class ByteSource(Stream source) : ForwardStream
    {
        private const int EmptyMemberLength = 14;

        private readonly byte[] _buffer = new byte[1 << 16];
        private int _at;
        private int _end;
        private long _memberLength;

        public bool HasMore => _at < _end || Refill();

        public byte Next => _buffer[_at];

        public void RequireWholeMember() =>
            _memberLength = _memberLength >= EmptyMemberLength ? 0 : throw new InvalidDataException("a member has no valid header");

        public override int ReadByte()
        {
            _memberLength++;
            return HasMore ? _buffer[_at++] : throw new EndOfStreamException();
        }

        public override int Read(Span<byte> buffer)
        {
            buffer[0] = (byte)ReadByte();
            return 1;
        }

        private bool Refill()
        {
            (_at, _end) = (0, source.Read(_buffer));
            return _end > 0;
        }
    }
}
