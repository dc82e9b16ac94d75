using System.Buffers;
using System.Buffers.Binary;
using DistributedCliques.Links;

namespace DistributedCliques.Coordinator.Storage;

/// <summary>A job's text names in a log, in the order of their ids, each after its length.</summary>
internal static class NameLog
{
    private const int RecordBytes = 1 << 20;

    /// <summary>Appends the names that the log does not hold yet.</summary>
    public static void Append(RecordLog log, NodeNames names)
    {
        for (int first = (int)log.End.Position, next = first, count = names.TextCount; first < count; first = next)
        {
            var payload = new ArrayBufferWriter<byte>();
            for (; next < count && payload.WrittenCount < RecordBytes; next++)
            {
                ReadOnlySpan<byte> name = names.Text(~next);
                BinaryPrimitives.WriteInt32LittleEndian(payload.GetSpan(sizeof(int)), name.Length);
                payload.Advance(sizeof(int));
                payload.Write(name);
            }

            log.Append(0, next - first, payload.WrittenMemory);
        }
    }

    public static NodeNames Read(RecordLog log)
    {
        var names = new NodeNames();
        foreach (LogRecord record in log.Records(default))
        {
            for (ReadOnlySpan<byte> rest = record.Payload.Span; !rest.IsEmpty;)
            {
                int length = BinaryPrimitives.ReadInt32LittleEndian(rest);
                names.Intern(rest.Slice(sizeof(int), length));
                rest = rest[(sizeof(int) + length)..];
            }
        }

        return names;
    }
}
