using System.Globalization;
using Xunit;

namespace DistributedCliques.Tests;

/// <summary>Finds the checkout, and the public traces that are kept beside it.</summary>
internal static class SharedTraces
{
    public static string RepositoryRoot { get; } = FindRoot();

    /// <summary>The path of a trace. Skips the calling test when the trace is not there.</summary>
    public static string PathOf(string name)
    {
        string path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", "traces", name));
        Assert.SkipUnless(File.Exists(path), $"needs the public trace ../shared/traces/{name}");
        return path;
    }

    /// <summary>The trace of the paper's experiments.</summary>
    public static NumberedLink[] Thiers() =>
    [
        .. File.ReadLines(PathOf("thiers_2012.csv"))
            .Select(line => line.Split('\t')[..3].Select(field => int.Parse(field, CultureInfo.InvariantCulture)).ToArray())
            .Select(row => new NumberedLink(row[0], row[1], row[2])),
    ];

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "DistributedCliques.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("the tests must run inside the checkout");
        }

        return folder.FullName;
    }
}
