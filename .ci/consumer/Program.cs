// Someone else's program: finds the cliques of the paper's Figure 1, in its own process or on the server given.
using DistributedCliques;
using DistributedCliques.Remote;

Link[] links = [new(3, "a", "b"), new(4, "b", "c"), new(5, "a", "c"), new(6, "a", "b")];
var query = new CliqueQuery { Delta = 3 };
using CliquesClient? client = args is [var server] ? new CliquesClient(new Uri(server)) : null;
await foreach (Clique clique in client?.FindAsync(links, query) ?? DeltaCliques.FindAsync(links, query))
{
    Console.WriteLine(clique);
}
