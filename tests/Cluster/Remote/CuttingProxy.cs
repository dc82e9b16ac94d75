using System.Net;
using System.Net.Sockets;

namespace DistributedCliques.Tests.Remote;

/// <summary>Relays loopback connections to a coordinator, and breaks each of the first few after so many bytes.</summary>
internal sealed class CuttingProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private int _cuts;

    /// <param name="budgets">For each connection in turn, the bytes that it may carry up and down. Later ones have no bound.</param>
    public CuttingProxy(string target, params (long Up, long Down)[] budgets)
    {
        _listener.Start();
        _ = AcceptAsync(new Uri(target).Port, budgets);
    }

    public Uri Url => new($"http://{_listener.LocalEndpoint}");

    public int Cuts => Volatile.Read(ref _cuts);

    public void Dispose() => _listener.Dispose();

    private async Task AcceptAsync(int port, (long Up, long Down)[] budgets)
    {
        for (int i = 0; ; i++)
        {
            TcpClient accepted = await _listener.AcceptTcpClientAsync();
            _ = RelayAsync(accepted, port, i < budgets.Length ? budgets[i] : (long.MaxValue, long.MaxValue));
        }
    }

    private async Task RelayAsync(TcpClient accepted, int port, (long Up, long Down) budget)
    {
        using TcpClient client = accepted;
        using var server = new TcpClient();
        await server.ConnectAsync(IPAddress.Loopback, port);
        if (await await Task.WhenAny(CopyAsync(client, server, budget.Up), CopyAsync(server, client, budget.Down)))
        {
            Interlocked.Increment(ref _cuts);
        }
    }

    /// <summary>True when the budget ran out.</summary>
    private static async Task<bool> CopyAsync(TcpClient from, TcpClient to, long budget)
    {
        byte[] buffer = new byte[4096];
        for (int count; budget > 0 && (count = await from.GetStream().ReadAsync(buffer)) > 0; budget -= count)
        {
            await to.GetStream().WriteAsync(buffer.AsMemory(0, count));
        }

        return budget <= 0;
    }
}
