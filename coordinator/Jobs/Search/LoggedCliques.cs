using System.Buffers.Binary;
using System.Runtime.InteropServices;
using DistributedCliques.Cliques;
using DistributedCliques.Links;

namespace DistributedCliques.Coordinator.Jobs.Search;

/// <summary>
/// Cliques that are in the log already and that a search, started again, will find again. Whole cliques, not hashes.
/// </summary>
internal sealed class LoggedCliques
{
    private readonly NameTable _keys = new();
    private byte[] _key = [];

    public void Add(CliqueBatch cliques, int clique) => _keys.Intern(KeyOf(cliques, clique));

    public bool Contains(CliqueBatch cliques, int clique) => _keys.Contains(KeyOf(cliques, clique));

    private ReadOnlySpan<byte> KeyOf(CliqueBatch cliques, int clique)
    {
        ReadOnlySpan<byte> nodes = MemoryMarshal.AsBytes(cliques.NodesOf(clique));
        Span<byte> key = Buffers.Reuse(ref _key, (2 * sizeof(long)) + nodes.Length);
        BinaryPrimitives.WriteInt64LittleEndian(key, cliques.Begins[clique]);
        BinaryPrimitives.WriteInt64LittleEndian(key[sizeof(long)..], cliques.Ends[clique]);
        nodes.CopyTo(key[(2 * sizeof(long))..]);
        return key;
    }
}
