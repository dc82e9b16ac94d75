namespace DistributedCliques.Tests.Client.Commands;

/// <summary>Runs <c>cliques-client submit</c> as a real process.</summary>
internal static class Submit
{
    public const string Figure1 = "3 a b\n4 b c\n5 a c\n6 a b\n";

    /// <param name="flags">Split at spaces; <paramref name="more"/> is passed as it is.</param>
    public static Task<ProgramResult> RunAsync(string input, string flags, params string[] more) =>
        Programs.Client.RunAsync(Arguments(flags, more), input);

    public static RunningProgram Start(string flags, params string[] more) => Programs.Client.Start(Arguments(flags, more));

    /// <summary>The clique lines of a successful run, sorted.</summary>
    public static string[] Cliques(this ProgramResult result) =>
        [.. result.Succeeded().Lines.Where(line => line[0] != '#').Order(StringComparer.Ordinal)];

    public static string TextOf(IEnumerable<NumberedLink> links) =>
        "t u v\n" + string.Concat(links.Select(link => $"{link.Begin} {link.U} {link.V}\n"));

    /// <summary>
    /// Nodes in threes, all linked at one instant except within a three: 3^<paramref name="threes"/> maximal cliques.
    /// </summary>
    public static string MoonMoser(int threes) => TextOf(
        from u in Enumerable.Range(0, 3 * threes)
        from v in Enumerable.Range(0, u)
        where u / 3 != v / 3
        select new NumberedLink(0, u, v));

    private static string[] Arguments(string flags, string[] more) =>
        ["submit", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more];
}
