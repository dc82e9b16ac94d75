using System.Text;

namespace DistributedCliques.Client.Input.Rows;

/// <summary>What programs write for a missing value. As names they stay nodes, since NA is also Namibia, but get a note.</summary>
internal static class MissingMarks
{
    private const int MaxLength = 4;

    private static readonly string[] Marks =
        ["NA", "N/A", "n/a", "<NA>", "NaN", "nan", "null", "NULL", "None", @"\N", "-", "-1", "-2"];

    /// <summary>One bit for each mark, and zero for any other name.</summary>
    public static int BitOf(ReadOnlySpan<byte> name) =>
        name.Length <= MaxLength && name[0] is (byte)'N' or (byte)'n' or (byte)'<' or (byte)'\\' or (byte)'-' ? Search(name) : 0;

    public static string Note(int bits) =>
        "names that often mark a missing value were read as nodes: "
        + string.Join(", ", Marks.Where((_, index) => (bits & (1 << index)) != 0).Select(mark => $"\"{mark}\""))
        + "; if they are not nodes, remove their rows";

    private static int Search(ReadOnlySpan<byte> name)
    {
        for (int index = 0; index < Marks.Length; index++)
        {
            if (Ascii.Equals(name, Marks[index]))
            {
                return 1 << index;
            }
        }

        return 0;
    }
}
