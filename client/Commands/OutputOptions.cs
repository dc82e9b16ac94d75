using System.CommandLine;
using DistributedCliques.Client.Output;
using DistributedCliques.Client.Terminal;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Commands;

/// <summary>The flags of every command that writes cliques.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string> _output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Write to a file, which appears only when complete; .gz and .zst compress",
    };

    private readonly Option<string> _format =
        Flags.Text("--format", "text|csv|jsonl|parquet", "[default: by the name of --output, else text]");
    private readonly Option<string> _times =
        Flags.Text("--times", "epoch|iso", "Write times as numbers or as dates [default: as read]");
    private readonly Option<bool> _count = Flags.Switch("--count", "Print only the number of cliques");

    public void AddTo(Command command) => command.AddOptions(_output, _format, _times, _count);

    /// <exception cref="InvalidInputException">A value is unknown, or two cannot be combined.</exception>
    public OutputRequest Read(ParseResult parsed)
    {
        string? path = parsed.GetValue(_output);
        OutputFormat format = parsed.Choice(
            _format,
            ("text", OutputFormat.Text), ("csv", OutputFormat.Csv), ("jsonl", OutputFormat.Jsonl), ("parquet", OutputFormat.Parquet))
            ?? FormatNamedBy(path);
        bool countOnly = parsed.GetValue(_count);
        if (countOnly && format != OutputFormat.Text)
        {
            throw new InvalidInputException("--count prints a plain number, so it needs --format text; for JSON use --stats");
        }

        if (format == OutputFormat.Parquet && OutputFile.IsStandardOutput(path) && DescriptorStream.OutputIsTerminal)
        {
            throw new InvalidInputException("--format parquet is binary; add --output FILE, or redirect it");
        }

        return new OutputRequest(path, format, parsed.Choice(_times, ("epoch", TimeStyle.Epoch), ("iso", TimeStyle.Iso)), countOnly);
    }

    private static OutputFormat FormatNamedBy(string? path) =>
        Path.GetExtension(path?[..^OutputFile.CompressionOf(path).Length])?.ToLowerInvariant() switch
        {
            ".csv" => OutputFormat.Csv,
            ".jsonl" or ".ndjson" => OutputFormat.Jsonl,
            ".parquet" => OutputFormat.Parquet,
            (".json" or ".tsv" or ".xlsx" or ".xls" or ".zip" or ".bz2" or ".xz") and var ending => throw new InvalidInputException(
                $"{ending} files are not written; name --output .txt, .csv, .jsonl or .parquet (then .gz or .zst), or add --format"),
            _ => OutputFormat.Text,
        };
}
