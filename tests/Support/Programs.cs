namespace DistributedCliques.Tests;

/// <summary>The product's programs, as built in the same configuration by the tests' reference to their project.</summary>
internal static class Programs
{
    public static ExternalProgram Client { get; } = Built("Client", "cliques-client");

    public static ExternalProgram Coordinator { get; } = Built("Coordinator", "cliques-coordinator");

    public static ExternalProgram Worker { get; } = Built("Worker", "cliques-worker");

    // From the project's own output: the copy beside the tests lacks the libraries that the tests get from ASP.NET Core.
    private static ExternalProgram Built(string project, string name)
    {
        var tests = new DirectoryInfo(AppContext.BaseDirectory);
        string file = OperatingSystem.IsWindows() ? name + ".exe" : name;
        return new(Path.Combine(tests.Parent!.Parent!.FullName, $"DistributedCliques.{project}", tests.Name, file));
    }
}
