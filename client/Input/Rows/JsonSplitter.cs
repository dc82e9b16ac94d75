using System.Text;
using System.Text.Json;

namespace DistributedCliques.Client.Input.Rows;

/// <summary>Splits JSON Lines: an object's values go to the columns of their keys, and an array's in order.</summary>
/// <remarks>Numbers keep their digits as written. Null, nested values and unknown keys leave a column empty.</remarks>
internal sealed class JsonSplitter(IReadOnlyList<string> keys) : RowSplitter
{
    private static readonly JsonReaderOptions Options = new() { AllowTrailingCommas = true };

    private readonly byte[][] _keys = [.. keys.Select(Encoding.UTF8.GetBytes)];

    public IReadOnlyList<string> Keys => keys;

    public override RecordFinder Records => RecordFinder.Lines;

    public override string Description => "JSON Lines";

    /// <summary>Adds the keys of an object that are not in the list yet. A malformed line adds those before its flaw.</summary>
    public static void CollectKeys(ReadOnlySpan<byte> record, List<string> keys)
    {
        try
        {
            var json = new Utf8JsonReader(record, Options);
            while (keys.Count < Forms.Sample.MaxColumns && json.Read())
            {
                if (json is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 }
                    && !keys.Contains(json.GetString()!, StringComparer.OrdinalIgnoreCase))
                {
                    keys.Add(json.GetString()!);
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The line is reported when it is split.
        }
    }

    public override string? Split(ReadOnlySpan<byte> record, Row row)
    {
        row.Clear();
        try
        {
            var json = new Utf8JsonReader(record, Options);
            json.Read();
            bool isObject = json.TokenType == JsonTokenType.StartObject;
            for (int index = 0; json.Read() && json.CurrentDepth > 0; index++)
            {
                int column = isObject ? ColumnOf(ref json) : index;
                if (isObject)
                {
                    json.Read();
                }

                if (column >= 0 && json.TokenType == JsonTokenType.Number)
                {
                    row.Set(column, json.ValueSpan);
                }
                else if (column >= 0 && json.TokenType == JsonTokenType.String)
                {
                    AddString(ref json, column, row);
                }

                json.Skip();
            }

            // Reading on fails if anything follows the value.
            json.Read();
            return row.Filled == 0 ? "the line has none of the expected values" : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return "the line is not valid JSON";
        }
    }

    private static void AddString(ref Utf8JsonReader json, int column, Row row)
    {
        if (json.ValueIsEscaped)
        {
            row.Commit(column, json.CopyString(row.Reserve(json.ValueSpan.Length)));
        }
        else
        {
            row.Set(column, json.ValueSpan);
        }
    }

    private int ColumnOf(ref Utf8JsonReader json)
    {
        for (int column = 0; column < _keys.Length; column++)
        {
            if (json.ValueTextEquals(_keys[column]) || Ascii.EqualsIgnoreCase(json.ValueSpan, _keys[column]))
            {
                return column;
            }
        }

        return ColumnMap.Absent;
    }
}
