using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using ZstdSharp;

namespace DistributedCliques.Client.Input.Sources;

/// <summary>Takes the layers off a file, each known by its first bytes, until tables of text are left.</summary>
internal sealed class Unpacker(Encoding? statedEncoding, bool live)
{
    // An archive can be made to hold itself.
    private const int MaxLayers = 5;
    private const int TarMarkAt = 257;

    private readonly List<string> _passedOver = [];

    private enum Layer
    {
        Text,
        Gzip,
        Bzip2,
        Zstd,
        Zip,
        Tar,
        Parquet,
    }

    public IReadOnlyList<string> PassedOver => _passedOver;

    public IEnumerable<InputPart> Unpack(InputPart packed)
    {
        if (packed.Packaging.Count > MaxLayers)
        {
            throw new InvalidInputException($"{packed.Name} is packed more than {MaxLayers} layers deep");
        }

        var head = new PeekableStream(packed.Content);
        string name = packed.Name;
        return Recognise(head, name) switch
        {
            Layer.Gzip => Decompress(packed, "gzip", new GZipStream(head, CompressionMode.Decompress)),
            Layer.Bzip2 => Decompress(packed, "bzip2", new Bzip2Members(head)),
            Layer.Zstd => Decompress(packed, "zstd", OpenZstd(head)),
            Layer.Zip => RequireTable(name, ReadZip(packed, head)),
            Layer.Tar => RequireTable(name, ReadTar(packed, head)),
            Layer.Parquet => ReadParquet(packed, head),
            _ => [TextEncodings.ToUtf8(packed with { Content = head }, head, statedEncoding)],
        };
    }

    private static DecompressionStream OpenZstd(Stream packed)
    {
        // Admits the long windows of zstd --long.
        var decoder = new DecompressionStream(packed);
        decoder.SetParameter(ZstdSharp.Unsafe.ZSTD_dParameter.ZSTD_d_windowLogMax, 31);
        return decoder;
    }

    private static IEnumerable<InputPart> RequireTable(string archive, IEnumerable<InputPart> parts)
    {
        bool any = false;
        foreach (InputPart part in parts)
        {
            any = true;
            yield return part;
        }

        if (!any)
        {
            throw new InvalidInputException($"{archive}: the archive holds no trace");
        }
    }

    private static IEnumerable<InputPart> ReadParquet(InputPart packed, PeekableStream head)
    {
        using Stream file = Rewound(packed, head);
        ParquetText table = UnpackedStream.Guard(packed.Name, "Parquet", () => new ParquetText(file));
        using var text = new UnpackedStream(table, packed.Name, "Parquet");
        yield return packed.Inside("Parquet", text) with { Parquet = table };
    }

    /// <summary>Zip and Parquet keep their index at the end, so a pipe is first copied to disk.</summary>
    private static Stream Rewound(InputPart packed, PeekableStream head)
    {
        Stream file = packed.Content.CanSeek ? packed.Content : TemporaryCopy.Of([], head);
        file.Position = 0;
        return file;
    }

    private Layer Recognise(PeekableStream head, string name)
    {
        if (head.StartsWith([0xFD, 0x37, 0x7A, 0x58, 0x5A]) || head.StartsWith([0x37, 0x7A, 0xBC, 0xAF])
            || head.StartsWith([0x04, 0x22, 0x4D, 0x18]))
        {
            throw new InvalidInputException($"{name} is packed with xz, 7z or lz4; unpack it first, or use gzip, zip, bzip2 or zstd");
        }

        bool isSkippableZstdFrame =
            head.Peek(1) is [>= 0x50 and <= 0x5F and var first, ..] && head.StartsWith([first, 0x2A, 0x4D, 0x18]);
        return head.StartsWith([0x1F, 0x8B]) ? Layer.Gzip
            : head.StartsWith("BZh"u8) && head.Peek(5) is [_, _, _, >= (byte)'1' and <= (byte)'9', 0x31 or 0x17, ..] ? Layer.Bzip2
            : head.StartsWith([0x28, 0xB5, 0x2F, 0xFD]) || isSkippableZstdFrame ? Layer.Zstd
            : head.StartsWith("PK\x03\x04"u8) || head.StartsWith("PK\x05\x06"u8) ? Layer.Zip
            : head.StartsWith("PAR1"u8) && head.Peek(5) is [_, _, _, _, 0x15, ..] ? Layer.Parquet
            : IsTar(head.Peek(live ? 1 : PeekableStream.MaxPeek)) ? Layer.Tar
            : Layer.Text;

        static bool IsTar(ReadOnlySpan<byte> bytes) =>
            bytes.Length > TarMarkAt && bytes[TarMarkAt..].StartsWith("ustar"u8) && bytes[..TarMarkAt].Contains((byte)0);
    }

    private IEnumerable<InputPart> Decompress(InputPart packed, string format, Stream decoder)
    {
        using var content = new UnpackedStream(decoder, packed.Name, format);
        foreach (InputPart part in Unpack(packed.Inside(format, content)))
        {
            yield return part;
        }

        // A tar file ends before its last bytes, and the checksum comes after those.
        content.CopyTo(Stream.Null);
    }

    private IEnumerable<InputPart> ReadZip(InputPart packed, PeekableStream head)
    {
        using Stream file = Rewound(packed, head);
        using ZipArchive archive = UnpackedStream.Guard(packed.Name, "zip", () => new ZipArchive(file));
        IReadOnlyList<ZipArchiveEntry> entries = UnpackedStream.Guard(packed.Name, "zip", () => archive.Entries);
        if (entries.Any(entry => entry.FullName is "[Content_Types].xml" or "META-INF/manifest.xml"))
        {
            throw new InvalidInputException($"{packed.Name} is a workbook or a document; save the sheet as CSV");
        }

        foreach (ZipArchiveEntry entry in entries.Where(entry => entry.Name.Length > 0 && IsTable(entry.FullName)))
        {
            string name = $"{packed.Name}:{entry.FullName}";
            Stream decoder = entry.IsEncrypted
                ? throw new InvalidInputException($"{name} is encrypted; unpack it first")
                : UnpackedStream.Guard(name, "zip", entry.Open);
            using var content = new UnpackedStream(decoder, name, "zip", entry.Crc32);
            foreach (InputPart part in Unpack(packed.Inside("zip", content) with { Name = name }))
            {
                yield return part;
            }
        }
    }

    private IEnumerable<InputPart> ReadTar(InputPart packed, PeekableStream head)
    {
        using var archive = new TarReader(head);

        // The reader fails here when the entry before was cut short.
        while (UnpackedStream.Guard(packed.Name, "tar", () => archive.GetNextEntry()) is { } entry)
        {
            if (entry.DataStream is { } data && IsTable(entry.Name))
            {
                string name = $"{packed.Name}:{entry.Name}";
                foreach (InputPart part in Unpack(packed.Inside("tar", data) with { Name = name }))
                {
                    yield return part;
                }
            }
        }
    }

    /// <summary>False for what publishers and archivers put beside the data.</summary>
    private bool IsTable(string path)
    {
        string name = Path.GetFileName(path).ToLowerInvariant();
        if (name.StartsWith('.') || name is "thumbs.db" or "desktop.ini" or "_success")
        {
            return false;
        }

        bool isDocument = name.Split('.', '_', '-')[0] is "readme" or "license" or "licence" or "copying" or "citation" or "meta"
                or "metadata" or "ent"
            || Path.GetExtension(name) is ".md" or ".pdf" or ".html" or ".rtf" or ".docx" or ".bib" or ".png" or ".jpg";
        if (isDocument)
        {
            _passedOver.Add(path);
        }

        return !isDocument;
    }
}
