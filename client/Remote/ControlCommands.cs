using System.CommandLine;
using DistributedCliques.Client.Output;
using DistributedCliques.Client.Terminal;
using DistributedCliques.Remote.Calls;
using V1 = DistributedCliques.Remote.V1;

namespace DistributedCliques.Client.Remote;

internal sealed class JobsCommand()
    : ServerCommand("jobs", "List a coordinator's jobs, oldest first", "jobs --server http://127.0.0.1:5000")
{
    protected override async Task RunAsync(Connection connection, ParseResult parsed, CancellationToken cancel) =>
        OutputFile.Print(Listings.Jobs(await connection.ListJobsAsync(cancel)));
}

internal sealed class StatusCommand()
    : JobCommand("status", "Show a job's state and progress", "status JOB --server http://127.0.0.1:5000")
{
    protected override async Task RunAsync(Connection connection, ParseResult parsed, CancellationToken cancel) =>
        OutputFile.Print(Listings.Status(await connection.GetJobAsync(JobId(parsed), cancel)));
}

internal sealed class CancelCommand()
    : JobCommand("cancel", "Stop a job, and keep what it has found", "cancel JOB --server http://127.0.0.1:5000")
{
    protected override async Task RunAsync(Connection connection, ParseResult parsed, CancellationToken cancel)
    {
        V1.Job job = await connection.CancelJobAsync(JobId(parsed), cancel);
        Messages.Note($"job {job.Id} {(job.State == V1.JobState.Cancelled ? "is" : "had already")} {Listings.StateOf(job)}");
    }
}

internal sealed class DeleteCommand()
    : JobCommand("delete", "Remove a job with its input and results", "delete JOB --server http://127.0.0.1:5000")
{
    protected override async Task RunAsync(Connection connection, ParseResult parsed, CancellationToken cancel)
    {
        await connection.DeleteJobAsync(JobId(parsed), cancel);
        Messages.Note($"job {JobId(parsed)} is deleted");
    }
}

internal sealed class WorkersCommand()
    : ServerCommand("workers", "List the processes that compute", "workers --server http://127.0.0.1:5000")
{
    protected override async Task RunAsync(Connection connection, ParseResult parsed, CancellationToken cancel) =>
        OutputFile.Print(Listings.Workers((await connection.ListWorkersAsync(cancel)).Workers));
}
