using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Xunit;

namespace DistributedCliques.Tests.Worklist;

public sealed class WorklistCommandTests : IDisposable
{
    private const string Figure1 = "samples/figure1.txt";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("dfs")]
    [InlineData("bfs")]
    public async Task Submit_Figure1_PrintsItsCliquesAndCountsItsConfigurations(string order)
    {
        ProgramResult result = await SubmitAsync($"--delta 3 --order {order} --stats {_folder.PathOf("stats.json")} {Figure1}");

        Assert.Equal(
            ["# delta = 3", "a,b 0,9", "a,b,c 2,7", "a,c 2,8", "b,c 1,7"], result.Succeeded().Lines.Order(StringComparer.Ordinal));
        JsonNode stats = JsonNode.Parse(File.ReadAllText(_folder.PathOf("stats.json")))!;
        Assert.Equal(22, (int)stats["configurations"]!);
        Assert.Equal("[22]", stats["configurations_per_partition"]!.ToJsonString());
        Assert.Equal([22, 4, 18], stats["discovery"]!.AsObject().Select(curve => (int)curve.Value!.AsArray()[^1]!));
    }

    [Theory]
    [InlineData("--delta 1m,5m")]
    [InlineData("--static")]
    [InlineData("--delta 2m --span 2024-05-17T09:03:00Z,2024-05-17T12:00:00Z --min-size 3 --containing ada")]
    [InlineData("--delta 2m --top 5 --by duration --count")]
    public async Task Submit_ModelsAndFilters_GiveWhatTheSweepGives(string flags)
    {
        ProgramResult sweep = await Programs.Client.RunAsync($"submit {flags} samples/office.csv".Split(' '));

        ProgramResult worklist = await SubmitAsync($"{flags} samples/office.csv");

        Assert.Contains(sweep.Succeeded().Lines, line => !line.StartsWith('#'));
        Assert.Equal(sweep.Lines.Order(), worklist.Succeeded().Lines.Order());
    }

    [Fact]
    public async Task Submit_Graph_WritesThePapersFigure3()
    {
        (await SubmitAsync($"--delta 3 --graph {_folder.PathOf("space.dot")} {Figure1}")).Succeeded();

        string dot = File.ReadAllText(_folder.PathOf("space.dot"));
        Dictionary<string, string> vertexOf = Regex.Matches(dot, """(c\d+) \[label="([^"]*)""")
            .ToDictionary(vertex => vertex.Groups[2].Value, vertex => vertex.Groups[1].Value);
        Assert.Equal(22, vertexOf.Count);
        Assert.Equal(4, Regex.Count(dot, "peripheries=2"));

        // The path of the paper's Figure 2.
        Assert.Contains($"{vertexOf["{a,b}, [6,6]"]} -> {vertexOf["{a,b}, [3,6]"]};", dot);
        Assert.Contains($"{vertexOf["{a,b}, [3,6]"]} -> {vertexOf["{a,b,c}, [3,6]"]} [style=dotted];", dot);
        Assert.Contains($"{vertexOf["{a,b,c}, [3,6]"]} -> {vertexOf["{a,b,c}, [3,7]"]};", dot);
        Assert.Contains($"{vertexOf["{a,b,c}, [3,7]"]} -> {vertexOf["{a,b,c}, [2,7]"]};", dot);
    }

    [Fact]
    public async Task Submit_GraphOfALargeSearch_IsRefusedBeforeAnyClique()
    {
        string links = string.Concat(Enumerable.Range(0, 3000).Select(time => $"{10 * time} a b\n"));

        ProgramResult result = await SubmitAsync($"--delta 3 --graph {_folder.PathOf("space.dot")}", links);

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains("--graph draws at most 10,000", result.Errors);
        Assert.Empty(_folder.Entries);
    }

    [Fact]
    public async Task Submit_GraphOverTheTrace_IsRefused()
    {
        string trace = _folder.Write("trace.txt", "1 a b\n");

        ProgramResult result = await SubmitAsync($"--delta 3 --graph {trace} {trace}");

        Assert.Equal((2, "1 a b\n"), (result.ExitCode, File.ReadAllText(trace)));
    }

    [Fact]
    public async Task Submit_PastTheLimit_FailsLeavesNoFileAndPointsToTheSweep()
    {
        ProgramResult result =
            await SubmitAsync($"--delta 3 --max-configurations 21 --output {_folder.PathOf("out.txt")} {Figure1}");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains(
            "cliques-client: worklist stopped: the search needs more than 21 configurations; use --algorithm sweep", result.Errors);
        Assert.Empty(_folder.Entries);
    }

    [Theory]
    [InlineData("--algorithm worklist --gamma 2", "--gamma")]
    [InlineData("--algorithm worklist --follow", "--follow")]
    [InlineData("--algorithm worklist --columns b,e,u,v", "durations")]
    [InlineData("--algorithm worklist --max-configurations 0", "--max-configurations was '0'")]
    [InlineData("--algorithm quick", "use sweep or worklist")]
    [InlineData("--order bfs", "--order needs --algorithm worklist")]
    [InlineData("--graph space.dot", "--graph needs --algorithm worklist")]
    [InlineData("--max-configurations 5", "--max-configurations needs --algorithm worklist")]
    public async Task Submit_WhatCannotBeHonoured_IsRefusedByName(string flags, string cause)
    {
        ProgramResult result = await Programs.Client.RunAsync($"submit --delta 3 {flags}".Split(' '), "1 5 7 8\n");

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, result.Errors);
    }

    private static Task<ProgramResult> SubmitAsync(string flags, string input = "") =>
        Programs.Client.RunAsync($"submit --algorithm worklist {flags}".Split(' '), input);
}
