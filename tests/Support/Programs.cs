namespace DistributedCliques.Tests;

/// <summary>The product's programs, as built beside the running tests by a reference to their project.</summary>
internal static class Programs
{
    public static ExternalProgram Client { get; } = Built("cliques-client");

    public static ExternalProgram Coordinator { get; } = Built("cliques-coordinator");

    public static ExternalProgram Worker { get; } = Built("cliques-worker");

    private static ExternalProgram Built(string name) =>
        new(Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? name + ".exe" : name));
}
