using System.Buffers;
using System.Globalization;
using System.Text;
using DistributedCliques.Client.Times;
using Parquet;
using Parquet.Schema;

namespace DistributedCliques.Client.Input.Sources;

/// <summary>Shows the flat columns of a Parquet file as CSV with a header, so that one reader serves every format.</summary>
/// <remarks>One row group is in memory at a time. Only the library's typed calls are used, since the others need reflection.</remarks>
internal sealed class ParquetText : ForwardStream
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n\t #%\u00A0\uFEFF");

    private readonly ParquetReader _reader;
    private readonly DataField[] _fields;
    private readonly ArrayBufferWriter<byte> _text = new();
    private Action?[] _cellWriters = [];
    private ColumnMap? _wanted;
    private int _nextGroup;
    private long _rowsLeft;
    private int _served;

    public ParquetText(Stream file)
    {
        _reader = ParquetReader.CreateAsync(file).GetAwaiter().GetResult();
        _fields = [.. _reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        WriteRow([.. _fields.Select(field => (Action)(() => WriteText(field.Name)))]);
    }

    /// <summary>Leaves the other columns empty from the next row group on, and saves decoding them.</summary>
    public void KeepOnly(ColumnMap columns) => _wanted = columns;

    public override int Read(Span<byte> buffer)
    {
        if (_served == _text.WrittenCount)
        {
            _served = 0;
            _text.ResetWrittenCount();
            for (; _text.WrittenCount < buffer.Length && (_rowsLeft > 0 || LoadNextGroup()); _rowsLeft--)
            {
                WriteRow(_cellWriters);
            }
        }

        int count = Math.Min(buffer.Length, _text.WrittenCount - _served);
        _text.WrittenSpan.Slice(_served, count).CopyTo(buffer);
        _served += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        base.Dispose(disposing);
    }

    /// <summary>Reads a column, and returns what writes its next cell.</summary>
    private static Action Load<T>(ParquetRowGroupReader group, DataField field, Action<T> write)
        where T : struct
    {
        var values = new T[group.RowCount];
        int[]? levels = field.MaxDefinitionLevel > 0 ? new int[values.Length] : null;
        group.ReadRawAsync<T>(field, values, levels is null ? default(Memory<int>?) : levels, null).AsTask().GetAwaiter().GetResult();
        int row = 0;
        int next = 0;
        return () =>
        {
            if (levels is null || levels[row++] > 0)
            {
                write(values[next++]);
            }
        };
    }

    private bool LoadNextGroup()
    {
        while (_rowsLeft <= 0 && _nextGroup < _reader.RowGroupCount && _fields.Length > 0)
        {
            using ParquetRowGroupReader group = _reader.OpenRowGroupReader(_nextGroup++);
            _rowsLeft = group.RowCount;
            _cellWriters = new Action?[_fields.Length];
            for (int column = 0; column < _fields.Length && _rowsLeft > 0; column++)
            {
                _cellWriters[column] = _wanted?.Uses(column) == false ? null : Load(group, _fields[column]);
            }
        }

        return _rowsLeft > 0;
    }

    private Action? Load(ParquetRowGroupReader group, DataField field)
    {
        if (field is DateTimeDataField { DateTimeFormat: DateTimeFormat.Timestamp } timestamp)
        {
            return LoadTimestamps(group, timestamp);
        }

        return Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.SByte => LoadFormatted<sbyte>(),
            TypeCode.Byte => LoadFormatted<byte>(),
            TypeCode.Int16 => LoadFormatted<short>(),
            TypeCode.UInt16 => LoadFormatted<ushort>(),
            TypeCode.Int32 => LoadFormatted<int>(),
            TypeCode.UInt32 => LoadFormatted<uint>(),
            TypeCode.Int64 => LoadFormatted<long>(),
            TypeCode.UInt64 => LoadFormatted<ulong>(),
            TypeCode.Single => LoadFormatted<float>(),
            TypeCode.Double => LoadFormatted<double>(),
            TypeCode.Decimal => LoadFormatted<decimal>(),
            TypeCode.DateTime => LoadFormatted<DateTime>(@"yyyy-MM-dd\THH:mm:ss.FFFFFFF"),
            _ when field.ClrType == typeof(Guid) => LoadFormatted<Guid>(),
            _ when field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>) =>
                Load<ReadOnlyMemory<char>>(group, field, text => WriteText(text.Span)),
            _ when field.ClrType == typeof(byte[]) || field.ClrType == typeof(ReadOnlyMemory<byte>) =>
                Load<ReadOnlyMemory<byte>>(group, field, bytes => WriteText(TextEncodings.Decode(bytes.Span))),
            _ => null,
        };

        Action LoadFormatted<T>(string? format = null)
            where T : struct, IUtf8SpanFormattable => Load<T>(group, field, value =>
            {
                value.TryFormat(_text.GetSpan(TimeFormatter.MaxLength), out int length, format, CultureInfo.InvariantCulture);
                _text.Advance(length);
            });
    }

    /// <summary>Reads the stored integers, because the library's <see cref="DateTime"/> would drop nanoseconds.</summary>
    private Action LoadTimestamps(ParquetRowGroupReader group, DateTimeDataField field)
    {
        int decimals = field.Unit switch { DateTimeTimeUnit.Millis => 3, DateTimeTimeUnit.Micros => 6, _ => 9 };
        var dates = new TimeFormatter(new TimeAxis { Decimals = decimals, IsDate = true });
        DataField integers = new ParquetSchema(new DataField<long>(field.Name, field.IsNullable)).DataFields[0];

        // Without its Z, a local time is open to --timezone.
        int dropped = field.IsAdjustedToUTC ? 0 : 1;
        return Load<long>(
            group, integers, ticks => _text.Advance(dates.Format(ticks, _text.GetSpan(TimeFormatter.MaxLength)) - dropped));
    }

    private void WriteRow(Action?[] cellWriters)
    {
        for (int column = 0; column < cellWriters.Length; column++)
        {
            cellWriters[column]?.Invoke();
            _text.GetSpan(1)[0] = (byte)(column + 1 < cellWriters.Length ? ',' : '\n');
            _text.Advance(1);
        }
    }

    private void WriteText(ReadOnlySpan<char> text) =>
        Encoding.UTF8.GetBytes(text.ContainsAny(NeedQuotes) ? $"\"{text.ToString().Replace("\"", "\"\"")}\"" : text, _text);
}
