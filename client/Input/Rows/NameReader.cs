using System.Text;
using System.Text.Unicode;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Links;

namespace DistributedCliques.Client.Input.Rows;

/// <summary>Turns fields into node ids. Each thread needs its own.</summary>
/// <param name="names">Shared by all threads.</param>
/// <param name="onlyUtf8">The user named the encoding, so other bytes are an error and not Windows-1252.</param>
internal sealed class NameReader(NodeNames names, bool onlyUtf8)
{
    public bool MetWindows1252 { get; private set; }

    /// <summary>The bits of <see cref="MissingMarks"/> that were read as names.</summary>
    public int MetMissingMarks { get; private set; }

    /// <summary>Returns why the field is no name, or null.</summary>
    public string? Read(ReadOnlySpan<byte> name, out int id)
    {
        id = 0;
        if (name.IsEmpty)
        {
            return "a node's name is empty";
        }

        if (name[0] == '#' && RecordFinder.IsSpreadsheetError(name))
        {
            return "a node's name is a spreadsheet's error value";
        }

        if (name.ContainsAnyExceptInRange((byte)1, (byte)0x7F))
        {
            if (name.Contains((byte)0))
            {
                return "a node's name holds a NUL or a broken character; if the file is text, check --encoding";
            }

            if (!Utf8.IsValid(name))
            {
                if (onlyUtf8)
                {
                    return "a node's name is not valid UTF-8";
                }

                MetWindows1252 = true;
                name = Encoding.UTF8.GetBytes(TextEncodings.Decode(name));
            }
        }

        MetMissingMarks |= MissingMarks.BitOf(name);
        id = names.Intern(name);
        return null;
    }
}
