using System.Buffers;
using CsCheck;
using DistributedCliques.Links;
using Xunit;

namespace DistributedCliques.Tests.Core.Links;

public sealed class PackedFormTests
{
    private const string Figure1 =
        "0400000000" + "01030000000000000000010203" + "01000000000000000000010000" + "01010000000000000000010100";

    [Fact]
    public void Read_ColumnOfAnyRange_GivesBackWhatWasWritten() =>
        Gen.Select(Gen.Int, Gen.Int[0, 63], Gen.Long).ForEach(1000, sample =>
        {
            (Random random, int bits, long least) = (new(sample.Item1), sample.Item2, sample.Item3);
            long[] values = [.. Enumerable.Range(0, random.Next(200)).Select(_ => least + (random.NextInt64() >> bits))];
            int[] narrow = [.. values.Select(value => (int)value)];
            var packed = new ArrayBufferWriter<byte>();
            PackedColumn.Write<long>(values, packed);
            PackedColumn.Write<int>(narrow, packed);
            (long[] read, int[] readNarrow) = (new long[values.Length], new int[values.Length]);

            ReadOnlySpan<byte> input = packed.WrittenSpan;
            PackedColumn.Read<long>(ref input, read);
            PackedColumn.Read<int>(ref input, readNarrow);

            Assert.Equal(values, read);
            Assert.Equal(narrow, readNarrow);
            Assert.True(input.IsEmpty);
        });

    [Fact]
    public void Pack_Figure1_GivesTheDocumentedBytes()
    {
        var packed = new ArrayBufferWriter<byte>();

        LinkCodec.Pack(NumberedLink.ToBatch(NumberedLink.Figure1), packed);

        Assert.Equal(Figure1, Convert.ToHexString(packed.WrittenSpan));
    }

    [Fact]
    public void Unpack_CutShortPaddedOrOversized_IsRefused()
    {
        byte[] whole = Convert.FromHexString(Figure1);
        byte[][] broken =
            [.. Enumerable.Range(0, whole.Length).Select(length => whole[..length]), [.. whole, 0], [255, 255, 255, 127, .. whole[4..]]];

        Assert.All(broken, bytes => Assert.Throws<InvalidDataException>(() => LinkCodec.Unpack(bytes)));
    }
}
