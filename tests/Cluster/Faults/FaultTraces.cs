using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Xunit;

namespace DistributedCliques.Tests.Faults;

/// <summary>A trace for each algorithm that keeps two workers busy for some seconds, with the answer of a local run.</summary>
public sealed class FaultTraces : IDisposable
{
    private readonly TempFolder _folder = new();

    public FaultTraces()
    {
        Sweep = new FaultTrace(_folder, "sweep", 300, RandomStreams.Uniform(1, nodes: 50, links: 300_000, ticks: 300_000));
        Worklist = new FaultTrace(_folder, "worklist", 20, RandomStreams.Uniform(2, nodes: 24, links: 30_000, ticks: 4500));
    }

    internal FaultTrace Sweep { get; }

    internal FaultTrace Worklist { get; }

    public void Dispose() => _folder.Dispose();
}

internal sealed class FaultTrace(TempFolder folder, string algorithm, long delta, NumberedLink[] links)
{
    private readonly Lazy<string> _path =
        new(() => folder.Write(algorithm, string.Concat(links.Select(link => $"{link.Begin} {link.U} {link.V}\n"))));
    private readonly Lazy<string> _answer = new(() => Digest(Sweeps.Run(links, new Query { Delta = delta }).Lines));

    public string[] Submit =>
        ["submit", "--algorithm", algorithm, "--delta", delta.ToString(CultureInfo.InvariantCulture), _path.Value];

    /// <summary>The client succeeded, and printed exactly the right cliques, each once.</summary>
    public void AssertAnswered(ProgramResult result) => AssertAnswered(result.Succeeded().Lines);

    public void AssertAnswered(IEnumerable<string> lines) =>
        Assert.Equal(_answer.Value, Digest([.. lines.Where(line => line[0] != '#')]));

    private static string Digest(List<string> lines)
    {
        byte[] sorted = Encoding.UTF8.GetBytes(string.Join('\n', lines.Order(StringComparer.Ordinal)));
        return $"{lines.Count} {Convert.ToHexString(SHA256.HashData(sorted))}";
    }
}
