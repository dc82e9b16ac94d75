using System.Buffers;
using System.Buffers.Binary;

namespace DistributedCliques.Links;

/// <summary>The packed form of a <see cref="LinkBatch"/>.</summary>
/// <remarks>
/// The form is stored and sent, so it never changes: the number of links as a little-endian int32, one byte
/// that is 1 with durations and 0 without, then a <see cref="PackedColumn"/> each for the times, the ends (only
/// with durations), the sources and the targets.
/// </remarks>
internal static class LinkCodec
{
    /// <summary>The most links in one batch. Columns of width zero would otherwise let a few bytes claim gigabytes.</summary>
    public const int MaxLinks = 1 << 22;

    private const int HeaderSize = sizeof(int) + 1;

    public static void Pack(LinkBatch links, IBufferWriter<byte> output) => Pack(links, 0, links.Count, output);

    public static void Pack(LinkBatch links, int start, int count, IBufferWriter<byte> output)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, MaxLinks);
        Span<byte> header = output.GetSpan(HeaderSize);
        BinaryPrimitives.WriteInt32LittleEndian(header, count);
        header[sizeof(int)] = links.HasDurations ? (byte)1 : (byte)0;
        output.Advance(HeaderSize);
        PackedColumn.Write<long>(links.Times.Slice(start, count), output);
        if (links.HasDurations)
        {
            PackedColumn.Write<long>(links.Ends.Slice(start, count), output);
        }

        PackedColumn.Write<int>(links.Sources.Slice(start, count), output);
        PackedColumn.Write<int>(links.Targets.Slice(start, count), output);
    }

    public static LinkBatch Unpack(ReadOnlySpan<byte> packed)
    {
        var links = new LinkBatch(0);
        Unpack(packed, links);
        return links;
    }

    /// <summary>Replaces what <paramref name="links"/> holds. Checks the form only, not the values.</summary>
    /// <exception cref="InvalidDataException">The bytes are not a packed batch.</exception>
    public static void Unpack(ReadOnlySpan<byte> packed, LinkBatch links)
    {
        if (packed.Length < HeaderSize || BinaryPrimitives.ReadUInt32LittleEndian(packed) > MaxLinks || packed[sizeof(int)] > 1)
        {
            throw new InvalidDataException($"packed links must start with a count of at most {MaxLinks} and a flag of 0 or 1");
        }

        links.Reset(hasDurations: packed[sizeof(int)] == 1);
        links.Resize(BinaryPrimitives.ReadInt32LittleEndian(packed));
        packed = packed[HeaderSize..];
        PackedColumn.Read(ref packed, links.Times);
        if (links.HasDurations)
        {
            PackedColumn.Read(ref packed, links.Ends);
        }

        PackedColumn.Read(ref packed, links.Sources);
        PackedColumn.Read(ref packed, links.Targets);
        if (!packed.IsEmpty)
        {
            throw new InvalidDataException($"packed links are followed by {packed.Length} stray bytes");
        }
    }
}
