using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistributedCliques.Client.Input.Forms;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Client.Times;
using DistributedCliques.Links;

namespace DistributedCliques.Client.Input.Rows;

/// <summary>The fast path: reads delimited lines without quotes, and stops at the first that needs more care.</summary>
/// <remarks>
/// The fields are the gaps between the bits of <see cref="LineMasks"/>, and digits are converted eight at a time.
/// Nothing is reported from here: a line that this class does not take goes to <see cref="RowReader"/>, which must
/// give the same link for any line that it does take.
/// Loads may pass the end of a field or of the text, but never <see cref="Chunk.Padding"/>.
/// </remarks>
internal sealed unsafe class PlainLineScanner(Layout layout, byte delimiter, TimeReader times, NameReader names)
{
    private const int LinesBetweenTries = 256;
    private const int CacheBits = 12;
    private const int MaxCachedName = 16;
    private const long NotRead = long.MinValue;

    private readonly ColumnMap _columns = layout.Columns;
    private readonly int _width = layout.Columns.Width;
    private readonly int _fewestFields = layout.FewestFields;
    private readonly int _mostFields = layout.MostFields;
    private readonly bool _timesAreNumbers = layout.Dates is null;
    private readonly NumberLineScanner? _numbers = NumberLineScanner.Suits(layout) ? new(layout, delimiter) : null;
    private CachedName[]? _cache;

    /// <summary>Null for a layout that has no fast path.</summary>
    public static PlainLineScanner? For(Layout layout, TimeReader times, NameReader names) =>
        layout is
        {
            Splitter: DelimitedSplitter { JoinsDates: false } splitter,
            Columns: { Clock: ColumnMap.Absent, EndClock: ColumnMap.Absent, Width: < LineMasks.Window },
            Lengths: null or { IsPlain: true },
        }
            ? new PlainLineScanner(layout, splitter.Delimiter, times, names)
            : null;

    /// <summary>Adds one link for each line from <paramref name="start"/> on, and returns where it stopped.</summary>
    public int Scan(Chunk chunk, int start, LinkBatch links, int decimals)
    {
        if (_numbers is null || decimals > 0)
        {
            return ScanLines(chunk, start, links, decimals, int.MaxValue);
        }

        while (true)
        {
            // Where the faster scanner takes nothing, as with named nodes, it is not asked again for a while.
            int next = _numbers.Scan(chunk, start, links);
            int lines = next > start ? 1 : LinesBetweenTries;
            int expected = links.Count + lines;
            start = ScanLines(chunk, next, links, decimals, lines);
            if (links.Count < expected)
            {
                return start;
            }
        }
    }

    [SkipLocalsInit]
    private int ScanLines(Chunk chunk, int start, LinkBatch links, int decimals, int lines)
    {
        // A run of spaces and tabs is one delimiter; any other delimiter may have empty fields around it.
        ulong merges = delimiter == ' ' ? ulong.MaxValue : 0;
        var masks = new LineMasks(delimiter);
        (int timeColumn, int sourceColumn, int targetColumn) = _columns;
        bool hasDurations = _columns.HasDurations;
        bool wholeNumbers = _timesAreNumbers && decimals == 0;
        int width = _width;
        Field* fields = stackalloc Field[LineMasks.Window];
        fixed (byte* text = chunk.Buffer)
        {
            byte* line = text + start;
            byte* textEnd = text + chunk.Length;
            for (; lines > 0 && line < textEnd; lines--)
            {
                ulong closers = masks.Closers(line, out ulong stops);
                ulong afterClosers = (closers << 1) | 1;
                ulong starts = afterClosers & ~(closers & merges);
                ulong ends = closers & ~(afterClosers & merges);
                int count = BitOperations.PopCount(ends);
                byte* lineEnd = line + BitOperations.TrailingZeroCount(stops);
                if (count < width || (stops == 0 && (lineEnd = FindEnd(lineEnd, textEnd, ref count)) is null)
                    || count < _fewestFields || count > _mostFields || *lineEnd == '"')
                {
                    break;
                }

                for (int column = 0; column < width; column++)
                {
                    int from = BitOperations.TrailingZeroCount(starts);
                    fields[column] = new Field(from, BitOperations.TrailingZeroCount(ends) - from);
                    starts &= starts - 1;
                    ends &= ends - 1;
                }

                if (LineMasks.IsUnusualStart(line[fields[0].Start]))
                {
                    break;
                }

                long begin = wholeNumbers ? ReadDigits(line, fields[timeColumn]) : NotRead;
                begin = begin != NotRead ? begin : ReadTime(line, fields[timeColumn], decimals, isLength: false);
                long end = hasDurations && begin != NotRead ? ReadEnd(line, fields, begin, decimals) : begin;
                if (end == NotRead)
                {
                    break;
                }

                long source = ReadNode(line, fields[sourceColumn]);
                long target = ReadNode(line, fields[targetColumn]);
                if (source == target || source == NotRead || target == NotRead)
                {
                    break;
                }

                links.Add(begin, end, (int)source, (int)target);
                line = LineMasks.After(lineEnd, textEnd);
            }

            return (int)(line - text);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong LoadWord(byte* text) => BinaryPrimitives.ReadUInt64LittleEndian(new ReadOnlySpan<byte>(text, 8));

    /// <summary>One to eight characters as digit values, the last in the top byte and zeros below the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong LoadDigits(byte* text, int length) => (LoadWord(text) ^ 0x3030303030303030) << (-8 * length);

    /// <summary>Adding 0x76 sets the top bit of any byte above 9.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreDigits(ulong digits) => (((digits + 0x7676767676767676) | digits) & 0x8080808080808080) == 0;

    /// <summary>Joins neighbours three times over: digits to pairs, pairs to fours, fours to the number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long ValueOf(ulong digits)
    {
        digits = ((digits * ((10 << 8) + 1)) >> 8) & 0x00FF00FF00FF00FF;
        digits = ((digits * ((100 << 16) + 1)) >> 16) & 0x0000FFFF0000FFFF;
        return (long)((digits * ((10_000UL << 32) + 1)) >> 32);
    }

    /// <summary>Reads one to sixteen digits and nothing else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long ReadDigits(byte* line, Field field)
    {
        byte* text = line + field.Start;
        if ((uint)(field.Length - 1) < 8)
        {
            ulong digits = LoadDigits(text, field.Length);
            return AreDigits(digits) ? ValueOf(digits) : NotRead;
        }

        if ((uint)(field.Length - 1) < 16)
        {
            ulong high = LoadDigits(text, field.Length - 8);
            ulong low = LoadDigits(text + field.Length - 8, 8);
            return AreDigits(high) && AreDigits(low) ? (ValueOf(high) * 100_000_000) + ValueOf(low) : NotRead;
        }

        return NotRead;
    }

    /// <summary>Reads <c>digits.digits</c> whose decimals are no more than the scale has.</summary>
    private static long ReadDecimal(byte* line, Field field, int decimals)
    {
        int point = field.In(line).IndexOf((byte)'.');
        int places = point < 0 ? 0 : field.Length - point - 1;
        long whole = ReadDigits(line, field with { Length = point < 0 ? field.Length : point });
        long fraction = point < 0 ? 0 : ReadDigits(line, new Field(field.Start + point + 1, places));
        if (whole == NotRead || fraction == NotRead || places > decimals || !new ExactTime(whole, 0).TryRescale(decimals, out whole))
        {
            return NotRead;
        }

        long ticks = whole + (fraction * ExactTime.PowerOfTen(decimals - places));
        return ticks < 0 ? NotRead : ticks;
    }

    /// <summary>Finds the end of a line longer than the window, and counts its remaining fields.</summary>
    private byte* FindEnd(byte* from, byte* textEnd, ref int count)
    {
        var rest = new ReadOnlySpan<byte>(from, (int)(textEnd - from));
        int length = rest.IndexOfAny((byte)'\n', (byte)'\r', (byte)'"');
        count += 1 + rest[..length].Count(delimiter);
        return from + length;
    }

    private long ReadTime(byte* line, Field field, int decimals, bool isLength)
    {
        if ((_timesAreNumbers || isLength) && ReadDecimal(line, field, decimals) is not NotRead and long plain)
        {
            return plain;
        }

        TimeFault fault = isLength
            ? times.ReadLength(field.In(line), out ExactTime time)
            : times.ReadInstant(field.In(line), out time);
        return fault == TimeFault.None && time.TryRescale(decimals, out long ticks) ? ticks : NotRead;
    }

    private long ReadEnd(byte* line, Field* fields, long begin, int decimals)
    {
        bool isLength = _columns.End == ColumnMap.Absent;
        long value = ReadTime(line, fields[isLength ? _columns.Length : _columns.End], decimals, isLength);
        long end = isLength ? begin + value : value;
        return end < begin || (isLength && value < 0) ? NotRead : end;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long ReadNode(byte* line, Field field)
    {
        long number = ReadDigits(line, field);
        bool isOwnId = (ulong)number <= NodeNames.MaxNumber && (line[field.Start] != '0' || field.Length == 1);
        return isOwnId ? number : ReadName(line, field);
    }

    /// <summary>Looks in a small cache of this thread's own first, which saves checking and hashing a short name.</summary>
    private long ReadName(byte* line, Field field)
    {
        if ((uint)(field.Length - 1) >= MaxCachedName)
        {
            return names.Read(RowSplitter.Trim(field.In(line)), out int uncached) is null ? uncached : NotRead;
        }

        Vector128<byte> inField = Vector128.LessThan(Vector128<sbyte>.Indices, Vector128.Create((sbyte)field.Length)).AsByte();
        Vector128<ulong> key = (Vector128.Load(line + field.Start) & inField).AsUInt64();
        _cache ??= new CachedName[1 << CacheBits];
        ref CachedName cached = ref _cache[((key[0] + (key[1] * 0xC2B2AE3D27D4EB4F)) * 0x9E3779B97F4A7C15) >> (64 - CacheBits)];
        if (cached.Key != key || cached.Length != field.Length)
        {
            if (names.Read(RowSplitter.Trim(field.In(line)), out int id) is not null)
            {
                return NotRead;
            }

            cached = new CachedName(key, field.Length, id);
        }

        return cached.Id;
    }

    private readonly record struct Field(int Start, int Length)
    {
        public ReadOnlySpan<byte> In(byte* line) => new(line + Start, Length);
    }

    private readonly record struct CachedName(Vector128<ulong> Key, int Length, int Id);
}
