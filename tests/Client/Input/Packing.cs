using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using ICSharpCode.SharpZipLib.BZip2;
using Parquet;
using Parquet.Schema;

namespace DistributedCliques.Tests.Client.Input;

/// <summary>Makes packed files.</summary>
internal static class Packing
{
    public static byte[] Pack(string format, byte[] content) => format switch
    {
        "gzip" => Written(file => new GZipStream(file, CompressionLevel.Fastest), packer => packer.Write(content)),
        "bzip2" => Written(file => new BZip2OutputStream(file, 1), packer => packer.Write(content)),
        "zstd" => Written(file => new ZstdSharp.CompressionStream(file), packer => packer.Write(content)),
        "zip" => Zip(("links", content)),
        "tar" => Tar(("links", content)),
        "tar.gz" => Pack("gzip", Pack("tar", content)),
        _ => content,
    };

    public static byte[] Zip(params (string Name, byte[] Content)[] entries) => Written(
        file => new ZipArchive(file, ZipArchiveMode.Create),
        archive => Array.ForEach(entries, entry =>
        {
            using Stream stream = archive.CreateEntry(entry.Name, CompressionLevel.NoCompression).Open();
            stream.Write(entry.Content);
        }));

    public static byte[] Tar(params (string Name, byte[] Content)[] entries) => Written(
        file => new TarWriter(file, TarEntryFormat.Ustar),
        archive => Array.ForEach(entries, entry => archive.WriteEntry(
            new UstarTarEntry(TarEntryType.RegularFile, entry.Name) { DataStream = new MemoryStream(entry.Content) })));

    public static async Task<byte[]> ParquetAsync(DataField[] fields, params Func<ParquetRowGroupWriter, Task>[] groups)
    {
        var file = new MemoryStream();
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file))
        {
            foreach (Func<ParquetRowGroupWriter, Task> write in groups)
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                await write(group);
            }
        }

        return file.ToArray();
    }

    public static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Written<T>(Func<Stream, T> open, Action<T> write)
        where T : IDisposable
    {
        var file = new MemoryStream();
        using (T packer = open(file))
        {
            write(packer);
        }

        return file.ToArray();
    }
}
