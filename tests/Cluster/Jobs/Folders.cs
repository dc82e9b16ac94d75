namespace DistributedCliques.Tests.Jobs;

internal static class Folders
{
    /// <summary>Copies a tree over another, whose other files stay.</summary>
    public static void Copy(string from, string to)
    {
        foreach (string file in Directory.EnumerateFiles(from, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy, overwrite: true);
        }
    }

    /// <summary>Changes one bit, so far through the file.</summary>
    public static void Flip(string path, double where)
    {
        byte[] bytes = File.ReadAllBytes(path);
        bytes[(int)(where * (bytes.Length - 1))] ^= 4;
        File.WriteAllBytes(path, bytes);
    }
}
