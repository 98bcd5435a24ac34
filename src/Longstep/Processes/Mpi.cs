using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>
/// The system's MPI library. There are two binary interfaces: Open MPI's, whose handles are addresses, and MPICH's,
/// whose handles are integers, and which Intel MPI, MVAPICH and Cray's MPI share. A native integer holds either.
/// </summary>
internal sealed unsafe partial class Mpi : ITransport
{
    private const int ThreadSerialized = 2;

    // From MPICH's mpi.h.
    private const int MpichWorld = 0x44000000,
        MpichByte = 0x4c00010d;

    // Integers that hold either kind of status.
    private const int StatusLength = 8;

    private readonly nint library,
        communicator,
        byteType;
    private readonly int anySource,
        sourceInStatus;
    private readonly bool wasStarted;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> send,
        receive;
    private readonly delegate* unmanaged<nint*, int*, int*, int> test;
    private readonly delegate* unmanaged<int, int, nint, int*, int*, int> probe;

    private Mpi(nint library)
    {
        this.library = library;
        bool isOpenMpi = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world);
        (world, byteType) = isOpenMpi ? (world, Export("ompi_mpi_byte")) : (MpichWorld, MpichByte);
        (anySource, sourceInStatus) = isOpenMpi ? (-1, 0) : (-2, 2);
        send = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Export("MPI_Isend");
        receive = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Export("MPI_Irecv");
        test = (delegate* unmanaged<nint*, int*, int*, int>)Export("MPI_Test");
        probe = (delegate* unmanaged<int, int, nint, int*, int*, int>)Export("MPI_Iprobe");

        // A user's program may have started MPI itself. A communicator of our own keeps its messages apart from ours.
        int answer;
        ((delegate* unmanaged<int*, int>)Export("MPI_Initialized"))(&answer);
        wasStarted = answer != 0;
        if (!wasStarted)
        {
            var start = (delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread");
            start(null, null, ThreadSerialized, &answer);
        }

        nint own = 0;
        ((delegate* unmanaged<nint, nint*, int>)Export("MPI_Comm_dup"))(world, &own);
        communicator = own;
        (Rank, Count) = (Ask("MPI_Comm_rank"), Ask("MPI_Comm_size"));
    }

    public int Rank { get; }

    public int Count { get; }

    /// <summary>Loads and starts the library that suits the launcher.</summary>
    /// <exception cref="InputException">There is none, or it does not join the launcher's processes.</exception>
    public static Mpi Start(Launcher launcher)
    {
        // UCX, which both may use, would take over signals that the runtime needs.
        if (!OperatingSystem.IsWindows())
        {
            _ = SetEnvironment("UCX_ERROR_SIGNALS", "", overwrite: 0);
        }

        foreach (string name in launcher.Libraries)
        {
            if (
                NativeLibrary.TryLoad(name, out nint library) && NativeLibrary.TryGetExport(library, "MPI_Isend", out _)
            )
            {
                var mpi = new Mpi(library);
                return mpi.Count == launcher.Count || (launcher.Count is null && mpi.Count > 1)
                    ? mpi
                    : throw launcher.Error($"{name} does not join them, since it belongs to another launcher");
            }
        }

        throw launcher.Error($"no MPI library can be loaded as {string.Join(" or ", launcher.Libraries)}");
    }

    // MPI ends all processes when a call fails, so no result needs a check.
    public nint Send(void* data, int bytes, int peer, int tag)
    {
        nint request = 0;
        send(data, bytes, byteType, peer, tag, communicator, &request);
        return request;
    }

    public nint Receive(void* data, int bytes, int peer, int tag)
    {
        nint request = 0;
        receive(data, bytes, byteType, peer, tag, communicator, &request);
        return request;
    }

    public bool IsDone(nint request)
    {
        int isDone;
        int* status = stackalloc int[StatusLength];
        test(&request, &isDone, status);
        return isDone != 0;
    }

    public bool Cancel(nint request)
    {
        int isCancelled;
        int* status = stackalloc int[StatusLength];
        ((delegate* unmanaged<nint*, int>)Export("MPI_Cancel"))(&request);
        ((delegate* unmanaged<nint*, int*, int>)Export("MPI_Wait"))(&request, status);
        ((delegate* unmanaged<int*, int*, int>)Export("MPI_Test_cancelled"))(status, &isCancelled);
        return isCancelled != 0;
    }

    public (int Peer, int Bytes)? Probe(int tag)
    {
        int isThere,
            bytes;
        int* status = stackalloc int[StatusLength];
        probe(anySource, tag, communicator, &isThere, status);
        if (isThere == 0)
        {
            return null;
        }

        ((delegate* unmanaged<int*, nint, int*, int>)Export("MPI_Get_count"))(status, byteType, &bytes);
        return (status[sourceInStatus], bytes);
    }

    public void Close()
    {
        if (!wasStarted)
        {
            ((delegate* unmanaged<int>)Export("MPI_Finalize"))();
        }
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnvironment(string name, string value, int overwrite);

    private nint Export(string name) => NativeLibrary.GetExport(library, name);

    private int Ask(string function)
    {
        int answer;
        ((delegate* unmanaged<nint, int*, int>)Export(function))(communicator, &answer);
        return answer;
    }
}
