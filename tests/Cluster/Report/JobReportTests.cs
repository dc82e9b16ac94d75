using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using DistributedCliques.Tests.Service;
using Xunit;

namespace DistributedCliques.Tests.Report;

[Collection(typeof(SharedCoordinator))]
public sealed class JobReportTests(CoordinatorProcess coordinator)
{
    private const string Figure1 = "samples/figure1.txt";

    [Fact]
    public async Task Report_JobAndItsTrace_HoldsWhatALocalReportHolds()
    {
        const string question = "--delta 1m,15m --containing ada";
        const string input = "--groups samples/office-groups.csv samples/office.csv";
        string job = await SubmitAsync($"{question} samples/office.csv");

        JsonNode remote = DataOf(await RunAsync($"report --job {job} --server {coordinator.Url} {input}"));

        JsonNode local = DataOf(await RunAsync($"report {question} {input}"));
        Assert.Equal("only cliques with ada", (string?)remote["facts"]!.AsArray()[^1]);
        Assert.Equal(RunsOf(local), RunsOf(remote));
        Assert.Equal(ListedIn(local), ListedIn(remote));
        Assert.Equal(LinkCountOf(local), LinkCountOf(remote));
    }

    [Fact]
    public async Task Report_WorklistJobAlone_HasItsCurveAndNoLinks()
    {
        string job = await SubmitAsync($"--delta 3 --algorithm worklist --order bfs {Figure1}");

        JsonNode data = DataOf(await RunAsync($"report --job {job} --server {coordinator.Url}"));

        JsonNode search = Assert.Single(data["runs"]![0]!["searches"]!.AsArray())!;
        Assert.Equal((false, 22), ((bool)search["depthFirst"]!, (int)search["configurations"]!));
        Assert.Equal("[22,4,18]", search["curve"]!.AsArray()[^1]!.ToJsonString());
        Assert.Null(data["links"]);
    }

    [Theory]
    [InlineData("--count", "", "only counted")]
    [InlineData("", "--delta 5", "--delta cannot be combined with --job")]
    [InlineData("", "samples/office.csv", "not the job's input")]
    public async Task Report_JobThatCannotGiveWhatIsAsked_IsRefused(string submitFlags, string reportFlags, string cause)
    {
        string job = await SubmitAsync($"--delta 3 {submitFlags} {Figure1}");

        ProgramResult result = await RunAsync($"report --job {job} --server {coordinator.Url} {reportFlags}");

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, result.Errors);
    }

    private static Task<ProgramResult> RunAsync(string line) =>
        Programs.Client.RunAsync(line.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    private static JsonNode DataOf(ProgramResult report) =>
        JsonNode.Parse(Regex.Match(report.Succeeded().Output, "application/json\">(.*)</script>").Groups[1].Value)!;

    private static IEnumerable<string> RunsOf(JsonNode data) => data["runs"]!.AsArray()
        .SelectMany(run => run!.AsObject().Where(field => field.Key != "seconds").Select(field => field.Value!.ToJsonString()));

    // A row is the begin, the duration, whether it is drawn, and then places in the page's own list of names.
    private static IEnumerable<string> ListedIn(JsonNode data) => data["listed"]!.AsArray()
        .SelectMany(rows => rows!.AsArray())
        .Select(row => string.Join(' ', row!.AsArray().Select((cell, i) => i < 3 ? cell : data["names"]![(int)cell!])))
        .Order();

    private static int LinkCountOf(JsonNode data) => data["links"]!.AsArray().Sum(pair => pair!.AsArray().Count - 2);

    private async Task<string> SubmitAsync(string flags) =>
        (await RunAsync($"submit --detach --server {coordinator.Url} {flags}")).Succeeded().Output.Trim();
}
