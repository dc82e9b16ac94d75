using System.Buffers;
using DistributedCliques.Cliques;
using DistributedCliques.Coordinator.Jobs;
using DistributedCliques.Coordinator.Service;
using DistributedCliques.Links;
using DistributedCliques.Remote.Wire;
using Google.Protobuf;
using Xunit;
using V1 = DistributedCliques.Remote.V1;

namespace DistributedCliques.Tests.Service;

public sealed class ResultEncoderTests
{
    private const int RecordCursor = 1000;

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 7)]
    [InlineData(true, 0)]
    [InlineData(true, 7)]
    public void Encode_HugeRecordAndLongNames_StaysUnderFourMebibytesWithRightCursors(bool packed, int skipped)
    {
        // The names of the last clique take 6 MB, and the record packs to more than 4 MB.
        var names = new NodeNames();
        var cliques = new CliqueBatch();
        for (int i = 0; i < 250_000; i++)
        {
            cliques.Add([i % 100, NodeNames.MaxNumber], -i * (1L << 40), i * (1L << 40));
        }

        cliques.Add([.. Enumerable.Range(0, 1500).Select(i => names.Intern($"{i:D4}".PadRight(4000, 'x'))).Order()], 0, 1);
        var bytes = new ArrayBufferWriter<byte>();
        CliqueCodec.Pack(cliques, bytes);
        Assert.True(bytes.WrittenCount > 4 << 20);

        List<V1.Results> messages = [.. new ResultEncoder(names, packed)
            .Encode(new ResultRecord(0, RecordCursor, cliques.Count, bytes.WrittenMemory), RecordCursor + skipped)
            .Select(message => V1.Results.Parser.ParseFrom(message.ToByteArray()))];

        Assert.All(messages, message => Assert.InRange(message.CalculateSize(), 1, 4 << 20));
        Assert.Equal(LinesOf(cliques, names).Skip(skipped), packed ? Unpack(messages) : messages.Lines());
        long cursor = RecordCursor + skipped;
        foreach (V1.Results message in messages)
        {
            cursor += message.Packed.IsEmpty ? message.Cliques.Count : BitConverter.ToInt32(message.Packed.Span);
            Assert.Equal(cursor, message.Cursor);
        }
    }

    private static IEnumerable<string> LinesOf(CliqueBatch cliques, NodeNames names) =>
        Enumerable.Range(0, cliques.Count).Select(i => new Clique(cliques, i, names).ToString());

    private static List<string> Unpack(List<V1.Results> messages)
    {
        // A reader that has met another name first numbers them all differently.
        var names = new NodeNames();
        names.Intern("other");
        var nodes = new NodeTable(names);
        var cliques = new CliqueBatch();
        List<string> lines = [];
        foreach (V1.Results message in messages)
        {
            message.Nodes.ToList().ForEach(nodes.Declare);
            new PackedCliques(message, nodes.Ids, nodes.IsIdentity).Decode(cliques);
            lines.AddRange(LinesOf(cliques, names));
        }

        return lines;
    }
}
