using System.CommandLine;
using System.Globalization;
using System.Text;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Input;

/// <summary>The files and flags of every command that reads a trace.</summary>
internal sealed class InputOptions
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Traces to read as one stream; standard input when there is none, or for -",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> _columns = Text(
        "--columns", "ROLES", "What each column holds, such as u,v,_,t: t time, u v nodes, b begin, e end, d length, _ unused");

    private readonly Option<string> _time = Text("--time", "NAME", "The header name of the time column");
    private readonly Option<string> _source = Text("--source", "NAME", "The header name of one node column");
    private readonly Option<string> _target = Text("--target", "NAME", "The header name of the other node column");
    private readonly Option<string> _delimiter = Text(
        "--delimiter", "CHAR", "What separates fields: a character, or space, tab, comma, semicolon, pipe");

    private readonly Option<string> _encoding = Text("--encoding", "NAME", "The text encoding, such as utf-16 or windows-1250");
    private readonly Option<string> _timeFormat = Text(
        "--time-format", "FORMAT", "How times are spelt: dmy, mdy, ymd, number, or a pattern such as '%d/%m/%Y %H:%M'");

    private readonly Option<string> _zone = Text(
        "--timezone", "ZONE", "The zone of dates without an offset, such as Europe/Paris or +02:00 [default: UTC]");

    private readonly Option<string> _timeUnit = Text("--time-unit", "s|ms|us|ns", "The unit of times that are numbers");
    private readonly Option<string> _roundTimes = Text("--round-times", "N", "Round the times of the input to N decimals");
    private readonly Option<bool> _skipBadRows = new("--skip-bad-rows") { Description = "Count bad rows and go on" };

    public void AddTo(Command command)
    {
        command.Arguments.Add(_files);
        foreach (Option option in (ReadOnlySpan<Option>)
            [_columns, _time, _source, _target, _delimiter, _encoding, _timeFormat, _zone, _timeUnit, _roundTimes, _skipBadRows])
        {
            command.Options.Add(option);
        }
    }

    /// <exception cref="InvalidInputException">A flag has a value that cannot be used.</exception>
    public InputSettings Bind(ParseResult parsed)
    {
        var settings = new InputSettings
        {
            Files = parsed.GetValue(_files) ?? [],
            Columns = parsed.GetValue(_columns) is { } columns ? ColumnMap.Parse(columns) : null,
            TimeColumn = parsed.GetValue(_time),
            SourceColumn = parsed.GetValue(_source),
            TargetColumn = parsed.GetValue(_target),
            Delimiter = parsed.GetValue(_delimiter) is { } delimiter ? ParseDelimiter(delimiter) : null,
            Encoding = parsed.GetValue(_encoding) is { } encoding ? ParseEncoding(encoding) : null,
            DateStyle = parsed.GetValue(_timeFormat) is { } format and not "number" ? DateStyle.Parse(format) : null,
            TimesAreNumbers = parsed.GetValue(_timeFormat) == "number",
            Zone = parsed.GetValue(_zone),
            TimeUnit = parsed.GetValue(_timeUnit) is { } unit ? ParseUnit(unit) : null,
            RoundedDecimals = parsed.GetValue(_roundTimes) is { } decimals ? ParseDecimals(decimals) : null,
            SkipBadRows = parsed.GetValue(_skipBadRows),
        };

        if (settings.Columns is not null && settings.NamesColumns)
        {
            throw new InvalidInputException("--columns cannot be combined with --time, --source or --target");
        }

        Zone.Find(settings.Zone);
        return settings;
    }

    private static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static TimeUnit ParseUnit(string text) =>
        TimeAxis.UnitOf(text) ?? throw new InvalidInputException($"--time-unit was '{text}'; use s, ms, us or ns");

    private static int ParseDecimals(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int decimals) && decimals <= ExactTime.MaxDecimals
            ? decimals
            : throw new InvalidInputException($"--round-times was '{text}'; use a number of decimals from 0 to {ExactTime.MaxDecimals}");

    private static byte ParseDelimiter(string text) => text.ToLowerInvariant() switch
    {
        "space" or "whitespace" => (byte)' ',
        "tab" or @"\t" => (byte)'\t',
        "comma" => (byte)',',
        "semicolon" => (byte)';',
        "pipe" => (byte)'|',
        [> '\0' and < '\x7f' and not ('"' or '\n' or '\r') and var single] when !char.IsAsciiLetterOrDigit(single) => (byte)single,
        _ => throw new InvalidInputException(
            $"--delimiter was '{text}'; use one ASCII punctuation mark, or space, tab, comma, semicolon or pipe"),
    };

    private static Encoding ParseEncoding(string text)
    {
        string name = text.ToLowerInvariant().Replace('_', '-') switch
        {
            "utf8" or "utf-8-sig" => "utf-8",
            "utf16" or "utf16le" or "utf-16-le" => "utf-16",
            "utf16be" or "utf-16-be" => "utf-16be",
            "latin-1" => "latin1",
            ['c', 'p', '1', '2', '5', var last] => $"windows-125{last}",
            var other => other,
        };
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException($"--encoding was '{text}'; use a name such as utf-8, utf-16 or windows-1252", error);
        }
    }
}
