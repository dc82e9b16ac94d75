using System.Runtime.InteropServices;

namespace DistributedCliques.Sweep;

/// <summary>An unfinished node of a search tree: the cliques that extend <paramref name="Clique"/> through a branch.</summary>
/// <param name="Begin">The level at which the clique begins.</param>
/// <param name="Clique">Its nodes, numbered as in <see cref="Search.LiveGraph"/>.</param>
/// <param name="Branches">The nodes still to add to it, each in turn.</param>
/// <param name="Open">The other nodes that may join.</param>
internal sealed record Subtree(int Begin, int[] Clique, int[] Branches, int[] Open);

/// <summary>A part of a slice's search: its roots from <see cref="FirstRoot"/> up to <see cref="EndRoot"/>, or one subtree.</summary>
/// <remarks>It holds none of the slice's data, and any process that has the slice reads it the same way.</remarks>
internal sealed class SweepItem(ItemKey key, int firstRoot, int endRoot, Subtree? subtree = null)
{
    public ItemKey Key { get; } = key;

    public int FirstRoot { get; } = firstRoot;

    public int EndRoot { get; } = endRoot;

    /// <summary>If set, the item is this part of the search that started at <see cref="FirstRoot"/>.</summary>
    public Subtree? Subtree { get; } = subtree;

    public static SweepItem Whole(long sliceNumber) => new(new ItemKey(sliceNumber, []), 0, int.MaxValue);

    public static SweepItem FromBytes(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<int> words = MemoryMarshal.Cast<byte, int>(bytes);
        ReadOnlySpan<int> lists = words[4..];
        var key = new ItemKey(((long)words[0] << 32) | (uint)words[1], Take(ref lists));
        Subtree? subtree = lists.IsEmpty ? null : new Subtree(Take(ref lists)[0], Take(ref lists), Take(ref lists), Take(ref lists));
        return new SweepItem(key, words[2], words[3], subtree);
    }

    public byte[] ToBytes()
    {
        List<int> words = [(int)(Key.Slice >> 32), (int)Key.Slice, FirstRoot, EndRoot, Key.Path.Length, .. Key.Path];
        foreach (int[] list in Subtree is { } tree ? [[tree.Begin], tree.Clique, tree.Branches, tree.Open] : Array.Empty<int[]>())
        {
            words.Add(list.Length);
            words.AddRange(list);
        }

        return MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(words)).ToArray();
    }

    private static int[] Take(ref ReadOnlySpan<int> lists)
    {
        int[] list = lists.Slice(1, lists[0]).ToArray();
        lists = lists[(1 + list.Length)..];
        return list;
    }
}
