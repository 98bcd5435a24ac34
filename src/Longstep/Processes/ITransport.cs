namespace Longstep;

/// <summary>
/// Carries messages between processes, and never blocks. Messages from one process with one tag arrive in their order.
/// </summary>
internal unsafe interface ITransport
{
    int Rank { get; }

    int Count { get; }

    /// <summary>Gives a request. The data must stay in place until that is done.</summary>
    nint Send(void* data, int bytes, int peer, int tag);

    nint Receive(void* data, int bytes, int peer, int tag);

    /// <summary>Once this is true, the request is gone.</summary>
    bool IsDone(nint request);

    /// <summary>Ends a request to receive. False if its message has come after all.</summary>
    bool Cancel(nint request);

    /// <summary>A message that has come and that no request asks for.</summary>
    (int Peer, int Bytes)? Probe(int tag);

    void Close();
}
