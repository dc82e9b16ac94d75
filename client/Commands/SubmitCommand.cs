using System.CommandLine;
using DistributedCliques.Client.Input;
using DistributedCliques.Client.Output;
using DistributedCliques.Client.Terminal;
using Stopwatch = System.Diagnostics.Stopwatch;

namespace DistributedCliques.Client.Commands;

/// <summary>The main job: reads a trace, lets an engine search it, and writes the cliques.</summary>
internal sealed class SubmitCommand : ClientCommand
{
    private readonly QueryOptions _query = new();
    private readonly OutputOptions _output = new();
    private readonly Option<string> _stats = Flags.Text("--stats", "FILE", "Write the numbers of links, nodes and cliques as JSON");
    private readonly ThreadsOption _threads = new();
    private readonly LiveOptions _live = new();
    private readonly InputOptions _input = new();

    // Asked in this order; the local sweep runs when none is chosen.
    private readonly IEngineOptions[] _engines;

    public SubmitCommand()
        : base(
            "submit",
            "Find the maximal Δ-cliques of a trace",
            "submit --delta 3 samples/figure1.txt",
            "submit --delta 5m --min-size 4 --output meetings.csv samples/office.csv",
            "submit --delta 60,900,3600 --count contacts.txt.gz",
            "submit --delta 1h --top 10 --by duration --containing ada samples/office.csv",
            "submit --delta 60 --follow --lateness 5 --format jsonl -",
            "submit --delta 60 --server http://127.0.0.1:5000 contacts.txt.gz")
    {
        var worklist = new Worklist.WorklistOptions();
        _engines = [new Remote.RemoteOptions(worklist), worklist];

        _query.AddTo(this);
        _output.AddTo(this);
        Options.Add(_stats);
        _threads.AddTo(this);
        _live.AddTo(this);
        _input.AddTo(this);
        foreach (IEngineOptions engine in _engines)
        {
            engine.AddTo(this);
        }
    }

    public override async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        long started = Stopwatch.GetTimestamp();
        Plan plan = Read(parsed);

        // Opened before the input is read, so that a path that cannot be written does not cost a long run.
        using OutputFile? statsFile = plan.StatsPath is null ? null : OutputFile.Open(plan.StatsPath);
        var statistics = new RunStatistics(wanted: statsFile is not null);

        void Conclude(RunSummary read, IReadOnlyList<Query> queries, ResultWriter results)
        {
            if (!plan.Engine.Detached)
            {
                results.Complete();
            }

            RunSummary run = read with
            {
                Cliques = plan.Engine.Detached ? null : results.Counts.Sum(),
                Elapsed = Stopwatch.GetElapsedTime(started),
            };
            if (statsFile is not null)
            {
                statistics.WriteTo(statsFile, run, queries, results);
            }

            Shutdown.PartingNote = null;
            Messages.Note(run.ToString());
        }

        await (plan.Request.Follow ? FollowAsync(plan, statistics, Conclude, cancel) : SearchAsync(plan, statistics, Conclude, cancel));
    }

    private static async Task SearchAsync(Plan plan, RunStatistics statistics, Conclusion conclude, CancellationToken cancel)
    {
        using var file = OutputFile.Open(plan.Output.Path);
        (Trace loaded, IReadOnlyList<Query> queries) = plan.Request.Load(plan.Input, plan.Threads, cancel);
        using Trace trace = loaded;
        using ResultWriter results = plan.Output.Open(file, new ResultLayout(trace.Names, trace.Axis, plan.Output.Times, DeltasOf(queries)));
        await plan.Engine.RunAsync(new Submission(trace, queries, plan.Threads, results, statistics), cancel);
        conclude(new RunSummary(trace.Links.Count, trace.Links.NodeCount, trace.SelfLoops, trace.SkippedRows, LateLinks: 0), queries, results);
    }

    private static async Task FollowAsync(Plan plan, RunStatistics statistics, Conclusion conclude, CancellationToken cancel)
    {
        // A live file is written in place, so it is opened only once nothing can be refused any more.
        // Standard output is watched from the start, since the first link may be long in coming.
        using OutputFile? watched = OutputFile.IsStandardOutput(plan.Output.Path) ? OutputFile.Open(null) : null;
        using var trace = LiveTrace.Open(plan.Input, plan.Request.Times, cancel);
        Messages.Note(trace.Statement);
        IReadOnlyList<Query> queries = plan.Request.Resolve(trace.Axis, trace.Names, trace.HasDurations);
        long lateness = plan.Request.Lateness is { } given ? trace.Axis.Ticks(given) : 0;
        var layout = new ResultLayout(trace.Names, trace.Axis, plan.Output.Times, DeltasOf(queries));
        using ResultWriter results = plan.Output.Open(watched ?? OutputFile.Open(plan.Output.Path, growing: true), layout);

        var job = new LiveSubmission(trace, queries, plan.Threads, results, statistics, lateness, plan.Request.DropLate);
        try
        {
            await plan.Engine.FollowAsync(job, cancel);
        }
        catch (InvalidInputException refusal) when (refusal.LateLink is var (time, clock))
        {
            string needed = layout.Times.FormatLength((ulong)(clock - time) + (ulong)lateness);
            throw new InvalidInputException(
                $"a link at {layout.Times.Format(time)} came late, when the stream's clock stood at {layout.Times.Format(clock)}; "
                + $"allow for it with --lateness {needed}, or add --drop-late",
                refusal);
        }

        foreach (string note in trace.Notes)
        {
            Messages.Note(note);
        }

        conclude(new RunSummary(trace.LinkCount, job.NodeCount, trace.SelfLoops, trace.SkippedRows, job.DroppedLinks), queries, results);
    }

    private static long[] DeltasOf(IReadOnlyList<Query> queries) => [.. queries.Select(query => query.Delta)];

    private Plan Read(ParseResult parsed)
    {
        OutputRequest output = _output.Read(parsed);
        QueryRequest request = _live.Apply(parsed, _query.Read(parsed)) with { CountOnly = output.CountOnly };
        InputSettings input = _input.Bind(parsed);
        string? statsPath = parsed.GetValue(_stats);
        IEngine engine = _engines.Select(options => options.Choose(parsed, request)).FirstOrDefault(chosen => chosen is not null)
            ?? new LocalSweepEngine();

        output.RequireUsable(request.Follow);
        Flags.Refuse(
            engine.Detached && output is not { Path: null, Format: OutputFormat.Text, Times: null },
            "--detach writes no cliques; give --output, --format and --times to the results command");
        OutputFile.RequireDistinct("--output", output.Path, input.Files);
        OutputFile.RequireDistinct("--stats", statsPath, output.Path is null ? input.Files : [.. input.Files, output.Path]);
        if (engine.ExtraOutput is var (flag, path))
        {
            OutputFile.RequireDistinct(flag, path, [.. input.Files, output.Path ?? "", statsPath ?? ""]);
        }

        return new Plan(input, request, output, statsPath, _threads.Read(parsed), engine);
    }

    private delegate void Conclusion(RunSummary read, IReadOnlyList<Query> queries, ResultWriter results);

    private sealed record Plan(InputSettings Input, QueryRequest Request, OutputRequest Output, string? StatsPath, int Threads, IEngine Engine);
}
