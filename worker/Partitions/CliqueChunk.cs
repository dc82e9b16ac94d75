using System.Buffers;
using DistributedCliques.Cliques;

namespace DistributedCliques.Worker.Partitions;

/// <summary>Cliques as a worker packs them. The same bytes become a record of the result log and a gRPC message.</summary>
[GenerateSerializer, Immutable]
internal sealed record CliqueChunk(int Count, byte[] Packed)
{
    // Large enough that the cost of a record and a message hardly counts, and all far below gRPC's message limit.
    private const int MaxCliques = 16 << 10;
    private const int MaxNodes = 128 << 10;

    [ThreadStatic]
    private static ArrayBufferWriter<byte>? Buffer;

    public static CliqueChunk[] Split(CliqueBatch cliques)
    {
        ArrayBufferWriter<byte> buffer = Buffer ??= new();
        ReadOnlySpan<int> offsets = cliques.Offsets;
        List<CliqueChunk> chunks = [];
        for (int start = 0, count; start < cliques.Count; start += count)
        {
            count = Math.Min(MaxCliques, cliques.Count - start);
            while (count > 1 && offsets[start + count] - offsets[start] > MaxNodes)
            {
                count /= 2;
            }

            buffer.ResetWrittenCount();
            CliqueCodec.Pack(cliques, start, count, buffer);
            chunks.Add(new CliqueChunk(count, buffer.WrittenSpan.ToArray()));
        }

        return [.. chunks];
    }
}
