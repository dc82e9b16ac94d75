using System.CommandLine;
using DistributedCliques.Client.Input;
using DistributedCliques.Client.Output;

namespace DistributedCliques.Client.Commands;

/// <summary>The main job: checks the flags together, and picks the engine that they ask for.</summary>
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
        OutputRequest output = _output.Read(parsed);
        QueryRequest request = _live.Apply(parsed, _query.Read(parsed)) with { CountOnly = output.CountOnly };
        InputSettings input = _input.Bind(parsed);
        int threads = _threads.Read(parsed);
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

        using OutputFile? statsFile = statsPath is null ? null : OutputFile.Open(statsPath);
        await new SubmitRun(input, request, output, statsFile, threads, engine).RunAsync(cancel);
    }
}
