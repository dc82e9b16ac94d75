namespace DistributedCliques.Client.Input.Sources;

/// <summary>One table of links: a file, or an entry of an archive.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Content">Its bytes; as UTF-8 or Windows-1252 text, once unpacked.</param>
/// <param name="Packaging">The layers taken off so far, outermost first.</param>
internal sealed record InputPart(string Name, Stream Content, IReadOnlyList<string> Packaging)
{
    /// <summary>Set when the text is a rendering of a Parquet file.</summary>
    public ParquetText? Parquet { get; init; }

    public InputPart Inside(string layer, Stream content) => this with { Content = content, Packaging = [.. Packaging, layer] };

    /// <summary>Names a line, counted from 1, for a message.</summary>
    public string Place(long line) => Parquet is null ? $"{Name}, line {line}" : $"{Name}, row {line - 1}";
}
