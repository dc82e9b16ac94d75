using System.Text;
using DistributedCliques.Links;

namespace DistributedCliques.Client.Input;

/// <summary>Warns of names that are probably one node typed in two ways. They stay apart, since ids may differ only so.</summary>
internal static class LookAlikeNames
{
    // Names that people typed are few, and a large trace should not pay for this.
    private const int MaxNames = 10_000;

    /// <summary>A note on the first such pair, or null.</summary>
    public static string? Note(NodeNames names)
    {
        string[] texts =
            [.. Enumerable.Range(0, names.TextCount <= MaxNames ? names.TextCount : 0).Select(index => names.NameOf(~index))];
        Array.Sort(texts, StringComparer.Ordinal);
        bool hasLooseAccents = Array.Exists(texts, text => !Ascii.IsValid(text) && text.Any(IsLooseAccent));
        Dictionary<string, string> seen = new(StringComparer.OrdinalIgnoreCase);
        foreach (string text in texts)
        {
            string bare = Narrow(text).Trim().TrimEnd('.');
            string key = hasLooseAccents ? BlurAccents(bare) : bare;
            if (!seen.TryAdd(key, text))
            {
                return $"\"{seen[key]}\" and \"{text}\" look alike, but are different nodes";
            }
        }

        return null;
    }

    /// <summary>Turns the full-width letters, digits and signs of East Asian keyboards into ASCII.</summary>
    private static string Narrow(string text) => Ascii.IsValid(text)
        ? text
        : string.Concat(text.Select(character => character is >= '\uFF01' and <= '\uFF5E' ? (char)(character - 0xFEE0) : character));

    private static bool IsLooseAccent(char character) => character is >= '\u0300' and <= '\u036F';

    /// <summary>Spells every accented Latin letter alike, whether it is one character or a letter and a mark.</summary>
    private static string BlurAccents(string text) => string.Concat(text
        .Where((_, at) => at + 1 == text.Length || !IsLooseAccent(text[at + 1]))
        .Select(character => IsLooseAccent(character) || character is >= '\u00C0' and <= '\u024F' ? '\u0300' : character));
}
