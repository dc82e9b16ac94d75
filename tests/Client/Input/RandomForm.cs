using System.Globalization;
using System.Text;
using System.Text.Json;

namespace DistributedCliques.Tests.Client.Input;

/// <summary>A random stream, written in a random form.</summary>
/// <param name="Bytes">The file.</param>
/// <param name="Links">What it holds, as <see cref="Reading"/> spells it.</param>
/// <param name="Text">The file before it was encoded and packed, for a failing test to show.</param>
internal sealed record RandomForm(byte[] Bytes, string[] Links, string Text)
{
    private static readonly string[][] Headers =
        [["t", "u", "v"], ["Time", "Source", "Target"], ["TIMESTAMP", "USER_A", "USER_B"], ["ts", "from", "to"],
            ["time", "id1", "id2"]];

    private static readonly string[][] NodeSets =
    [
        ["0", "7", "42", "12345678", "123456789", "9876543210", "007"],
        ["ann", "bob", "Zoë", "a-name-longer-than-sixteen-bytes", "a-name-longer-than-sixteen-bytez", "10.0.0.1", "9"],
        ["Ann Lee", "Ray, Bob", "say \"hi\"", "#tag", "a;b|c", "x"],
    ];

    public static RandomForm Of(Random random, bool packed = true)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        string delimiter = Pick(" ", "\t", ",", ";", "|", "json");
        string[]? header = delimiter == "json" || random.Next(2) == 0 ? Pick(Headers) : null;
        int[] order = header is null ? [0, 1, 2, 3] : [.. Enumerable.Range(0, 4).OrderBy(_ => random.Next())];
        order = random.Next(2) == 0 ? order : Array.FindAll(order, column => column < 3);
        (string[] nodes, string lineEnd, bool quoteAll) = (Pick(NodeSets), Pick("\n", "\r\n", "\r"), random.Next(4) == 0);
        Func<decimal, string> spell =
            Pick<Func<decimal, string>>(Number, Number, Date, time => Number(time).Replace('.', delimiter == ";" ? ',' : '.'));
        (decimal start, decimal step) = (Pick(-20m, 0m, 1_700_000_000m), Pick(1m, 20m, 0.5m, 0.001m));

        string Field(string text) =>
            quoteAll || text.Contains(delimiter) || text.AsSpan().ContainsAny("\"#\n") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
        string Line(string[] fields) => lineEnd.Insert(0, delimiter == "json"
            ? JsonSerializer.Serialize(order.ToDictionary(column => column < 3 ? header![column] : "label", column => fields[column]))
            : string.Join(delimiter, order.Select(column => Field(fields[column]))));

        var text = new StringBuilder(Pick("", "", $"# made by a test{lineEnd}"));
        text.Append(header is null || delimiter == "json" ? "" : Pick("", "# ", $"Contacts{lineEnd}") + Line([.. header, "label"]));
        List<string> links = [];
        for (int row = Pick(1, 3, 30, 400); row > 0; row--)
        {
            (decimal time, string source, string target) = (start + (step * random.Next(1000)), Pick(nodes), Pick(nodes));
            string label = Pick("x", new string('y', 70), delimiter is "," or ";" ? "two\nlines" : "z");
            text.Append(Line([spell(time), source, target, label])).Append(random.Next(30) == 0 ? Pick("", "% note") + lineEnd : "");
            links.AddRange(source == target ? [] : [$"{Number(time)} {source} {target}"]);
        }

        Encoding encoding = Pick(Encoding.UTF8, Encoding.UTF8, Encoding.Unicode, Encoding.Latin1);
        byte[] bytes = [.. random.Next(2) == 0 ? encoding.Preamble : [], .. encoding.GetBytes(text.ToString())];
        return new RandomForm(Packing.Pack(packed ? Pick("", "", "gzip", "zstd", "bzip2", "zip") : "", bytes),
            Reading.Sorted(links), text.ToString());
    }

    private static string Number(decimal time) => time.ToString("0.###", CultureInfo.InvariantCulture);

    private static string Date(decimal time) => DateTimeOffset.FromUnixTimeMilliseconds((long)(time * 1000))
        .ToOffset(TimeSpan.FromMinutes(330)).ToString("yyyy-MM-ddTHH:mm:ss.FFFzzz", CultureInfo.InvariantCulture);
}
