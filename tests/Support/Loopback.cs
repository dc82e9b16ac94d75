using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace DistributedCliques.Tests;

internal static class Loopback
{
    private static readonly ConcurrentDictionary<int, bool> Given = [];

    /// <summary>A port that is free on 127.0.0.1 and that this process has not handed out before.</summary>
    /// <remarks>Below the range for outgoing connections, so that none takes it while a server starts or restarts.</remarks>
    public static int FreePort()
    {
        while (true)
        {
            int port = Random.Shared.Next(12_000, 30_000);
            if (Given.TryAdd(port, true) && CanBind(port))
            {
                return port;
            }
        }
    }

    private static bool CanBind(int port)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException failure) when (failure.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            return false;
        }
    }
}
