using System.CommandLine;
using DistributedCliques.Client.Commands;
using DistributedCliques.Client.Input;
using DistributedCliques.Client.Output;
using DistributedCliques.Client.Terminal;
using DistributedCliques.Client.Times;
using DistributedCliques.Client.Worklist;
using DistributedCliques.Sweep;
using DistributedCliques.Worklist;
using Stopwatch = System.Diagnostics.Stopwatch;

namespace DistributedCliques.Client.Report;

/// <summary>Redoes the paper's analysis on a trace or a cluster job, as one page that works offline.</summary>
internal sealed class ReportCommand : ClientCommand
{
    private readonly QueryOptions _query = new();
    private readonly PictureFile _output = new(".html");
    private readonly Option<string> _groups = Flags.Text("--groups", "FILE", "Lines of a node and its group, to compare cliques with groups");
    private readonly Option<string> _times = Flags.Text("--times", "epoch|iso", "Show times as numbers or as dates [default: by the times]");
    private readonly AlgorithmOptions _algorithm = new();
    private readonly ThreadsOption _threads = new();
    private readonly InputOptions _input = new();

    public ReportCommand()
        : base(
            "report",
            "Write a page of tables, charts and drawings about the cliques of a trace or a job",
            "report --delta 1m,15m,1h --output report.html samples/office.csv",
            "report --delta 60,900 --groups classes.txt --algorithm worklist --output report.html contacts.txt")
    {
        _query.AddTo(this);
        _output.AddTo(this);
        this.AddOptions(_groups, _times);
        _algorithm.AddTo(this);
        _threads.AddTo(this);
        _input.AddTo(this);
    }

    public override Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        QueryRequest request = _query.Read(parsed);
        WorklistRequest? worklist = _algorithm.Read(parsed, request);
        InputSettings input = _input.Bind(parsed);
        TimeStyle? style = parsed.Choice(_times, ("epoch", TimeStyle.Epoch), ("iso", TimeStyle.Iso));
        int threads = _threads.Read(parsed);
        string? groupsPath = parsed.GetValue(_groups);
        Dictionary<string, string>? groupOf = groupsPath is null ? null : NodeGroups.Read(groupsPath);
        using OutputFile file = _output.Open(parsed, groupsPath is null ? input.Files : [.. input.Files, groupsPath]);

        (Trace loaded, IReadOnlyList<Query> queries) = request.Load(input, threads, cancel);
        using Trace trace = loaded;
        var analysis = new Analysis(TitleOf(input), trace.Names, trace.Axis, queries, groupOf) { Links = trace.Links, IsStatic = request.Static };
        analysis.Facts.AddRange(Messages.Count(trace.Links.Count, "link"), Messages.Count(trace.Links.NodeCount, "node"));
        Search(analysis, trace, worklist, threads, cancel);
        Publish(analysis, style, file);
        return Task.CompletedTask;
    }

    private static string TitleOf(InputSettings input) =>
        string.Join(", ", input.Paths.Take(3).Select(path => path == InputSettings.StandardInputName ? "standard input" : Path.GetFileName(path)))
        + (input.Paths.Count > 3 ? $" and {input.Paths.Count - 3} more" : "");

    private static void Search(Analysis analysis, Trace trace, WorklistRequest? worklist, int threads, CancellationToken cancel)
    {
        using var bar = Progress.Start("searching");
        foreach (Findings findings in analysis.Findings)
        {
            Query query = findings.Query;
            long started = Stopwatch.GetTimestamp();
            if (worklist is null)
            {
                LocalSweep.Run(query, new Slicer(query).Slices(trace.Links.Read()), findings, threads, null, cancel);
                findings.Elapsed = Stopwatch.GetElapsedTime(started);
                continue;
            }

            // The second order finds the same cliques, and is run only for its curves.
            LocalWorklist search = worklist.Prepare(trace, query) with { Order = SearchOrder.DepthFirst };
            findings.Worklist[SearchOrder.DepthFirst] = search.Run(findings, cancel);
            findings.Elapsed = Stopwatch.GetElapsedTime(started);
            findings.Worklist[SearchOrder.BreadthFirst] = (search with { Order = SearchOrder.BreadthFirst }).Run(new CliqueSink(_ => { }), cancel);
        }
    }

    private static void Publish(Analysis analysis, TimeStyle? style, OutputFile file)
    {
        using (Progress.Start("drawing"))
        {
            ReportPage.Write(analysis, style, file.Stream);
            file.Commit();
        }

        long cliques = analysis.Findings.Sum(findings => findings.Count);
        if (analysis.Groups is not null && cliques > 0 && analysis.Findings.All(findings => findings.WithinGroup + findings.AcrossGroups == 0))
        {
            Messages.Note("note: --groups covers no clique; its first column must hold the trace's node names");
        }

        Messages.Note($"reported on {Messages.Count(cliques, "clique")}");
    }
}
