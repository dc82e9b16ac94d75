using System.Numerics;

namespace DistributedCliques.Links;

/// <summary>Counts distinct node ids, in a bitmap whose pages exist only where ids fall. Safe for many threads.</summary>
internal sealed class NodeSet
{
    private const int PageBits = 19;
    private const int WordsPerPage = 1 << (PageBits - 6);

    private readonly ulong[]?[] _pages = new ulong[1 << (32 - PageBits)][];

    public int Count => _pages.Sum(page => page?.Sum(BitOperations.PopCount) ?? 0);

    public void Add(ReadOnlySpan<int> nodes)
    {
        ulong[]?[] pages = _pages;
        foreach (int node in nodes)
        {
            ulong[] page = pages[node >>> PageBits] ?? CreatePage(node >>> PageBits);
            ref ulong word = ref page[(node >>> 6) & (WordsPerPage - 1)];
            if ((word & (1UL << node)) == 0)
            {
                Interlocked.Or(ref word, 1UL << node);
            }
        }
    }

    private ulong[] CreatePage(int index) => LazyInitializer.EnsureInitialized(ref _pages[index], () => new ulong[WordsPerPage]);
}
