using System.Buffers;
using System.Buffers.Binary;
using DistributedCliques.Sweep;

namespace DistributedCliques.Worker.Partitions;

/// <summary>The sweep's items in a <see cref="Parcel"/>: each after its length.</summary>
internal static class SweepParcels
{
    /// <summary>Leaves each owner's items at its place in <paramref name="parcels"/>.</summary>
    public static void Pack(IEnumerable<SweepItem> items, byte[]?[] parcels)
    {
        foreach (IGrouping<int, SweepItem> owned in items.GroupBy(item => Peers.Owner(item.Key.StableHash, parcels.Length)))
        {
            var parcel = new ArrayBufferWriter<byte>();
            foreach (byte[] item in owned.Select(item => item.ToBytes()))
            {
                BinaryPrimitives.WriteInt32LittleEndian(parcel.GetSpan(sizeof(int)), item.Length);
                parcel.Advance(sizeof(int));
                parcel.Write(item);
            }

            parcels[owned.Key] = parcel.WrittenSpan.ToArray();
        }
    }

    public static IEnumerable<SweepItem> Unpack(byte[] parcel)
    {
        for (int at = 0, length; at < parcel.Length; at += sizeof(int) + length)
        {
            length = BinaryPrimitives.ReadInt32LittleEndian(parcel.AsSpan(at));
            yield return SweepItem.FromBytes(parcel.AsSpan(at + sizeof(int), length));
        }
    }
}
