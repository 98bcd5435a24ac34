using System.Numerics;
using CsCheck;

namespace Longstep.Tests.Processes;

public sealed class ProcessGroupTests
{
    public static TheoryData<int> Counts => [1, 2, 3, 7, 16];

    [Theory]
    [MemberData(nameof(Counts))]
    public void AllGetTheSameSumsAndParcels(int count)
    {
        double[] sums = ThreadNetwork.Run(count, processes =>
        {
            int rank = processes.Rank;
            Assert.Equal(count * (count - 1) / 2, processes.Sum(rank));
            Assert.Equal(count - 1, processes.Max(rank));
            Assert.Equal(double.NaN, processes.Max(rank == count / 2 ? double.NaN : 1));
            Assert.Equal(count / 2, processes.Least(rank >= count / 2 ? 5 : null));
            Assert.Null(processes.Least(null));
            Assert.Equal($"{count - 1}", processes.Broadcast($"{rank}", from: count - 1));
            Assert.Equal(Enumerable.Range(0, count), processes.GatherAll([rank]));

            // To each process with a multiple of its number, as many copies as it has.
            IEnumerable<int> all = Enumerable.Range(0, count);
            Assert.Equal(
                all.Where(from => rank % (from + 1) == 0).SelectMany(from => Enumerable.Repeat(from, rank)),
                processes
                    .Route(
                        all.Where(to => to % (rank + 1) == 0).Select(to => (to, Enumerable.Repeat(rank, to).ToArray()))
                    )
                    .SelectMany(parcel => parcel.Values)
            );
            return processes.Sum(Math.Sqrt(rank + 2) * Math.Pow(-7, rank));
        });
        Assert.Single(sums.Distinct());
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    public void AFailureOnOneEndsTheWaitsOfAllAndLeavesThemFitForMore(int count) =>
        ThreadNetwork.Run(count, processes =>
        {
            for (int failing = 0; failing < count; failing++)
            {
                InputException error = Assert.Throws<InputException>(() =>
                    processes.Together(() =>
                    {
                        processes.Send(new double[3], (processes.Rank + 1) % count);
                        _ = processes.Rank == failing ? throw new InputException("no.", "a.b", "c.toml", failing) : 0;
                        processes.Receive(new double[3], (processes.Rank + count - 1) % count);
                        processes.Wait();
                    })
                );
                Assert.Equal(($"c.toml:{failing}: no.", "a.b"), (error.Message, error.Key));
                Assert.Equal(count, processes.Sum(1));
            }

            return 0;
        });

    [Fact]
    public void AProcessThatEndsEarlyIsAnErrorAndNoHang() =>
        Assert.Contains(
            "which has ended",
            Assert
                .Throws<InvalidOperationException>(() =>
                    ThreadNetwork.Run(3, processes => processes.Rank == 0 ? processes.Sum(1) : 0, sharesFailures: false)
                )
                .Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData(null, null, null)]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=64", null, null)]
    [InlineData("OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1", null, null)]
    [InlineData(
        "OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=8 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1",
        8,
        "libmpi.so.40"
    )]
    [InlineData("PMI_RANK=3 PMI_SIZE=4", 4, "libmpich.so.12")]
    [InlineData("PMIX_RANK=3 SLURM_STEP_NUM_TASKS=6", 6, "libmpi.so.40")]
    [InlineData("SLURM_PROCID=3 SLURM_STEP_NUM_TASKS=5 LONGSTEP_MPI=/opt/libmpi.so", 5, "/opt/libmpi.so")]
    [InlineData("PMI_RANK=3 PMI_SIZE=4 LONGSTEP_MPI=none", null, null)]
    public void TheLauncherIsKnownByItsVariables(string? environment, int? count, string? library)
    {
        var variables = (environment?.Split(' ') ?? []).ToDictionary(
            pair => pair.Split('=')[0],
            pair => pair.Split('=')[1]
        );
        Launcher? launcher = Launcher.Find(variables.GetValueOrDefault);
        Assert.Equal((count, library), (launcher?.Count, launcher?.Libraries[0]));
        Assert.Equal(3, launcher?.Rank ?? 3);
    }

    [Fact]
    public void AnExactSumIsTheTrueOneHoweverItIsShared() =>
        Gen.Select(Gen.Long[-(1L << 52), 1L << 52], Gen.Int[0, 300], Gen.Int[0, 3])
            .Array[1, 60]
            .Select(Gen.Int[-1074, 600])
            .Sample(
                (terms, scale) =>
                {
                    // The largest terms cancel.
                    terms =
                    [
                        .. terms,
                        .. terms.Where(term => term.Item2 > 200).Select(term => (-term.Item1, term.Item2, 0)),
                    ];
                    ExactSum[] sums = Tally.NewSums(4);
                    Array.ForEach(terms, term => sums[term.Item3].Add(Math.ScaleB(term.Item1, term.Item2 + scale)));
                    (var total, var part) = (new double[ExactSum.Length], new double[ExactSum.Length]);
                    foreach (ExactSum sum in sums)
                    {
                        sum.CopyTo(part);
                        total = [.. total.Zip(part, (a, b) => a + b)];
                    }

                    BigInteger exact = terms.Aggregate(BigInteger.Zero, (sum, term) =>
                        sum + ((BigInteger)term.Item1 << term.Item2)
                    );
                    double expected = Math.ScaleB((double)exact, scale);
                    Assert.Equal(expected, ExactSum.Round(total), 5e-16 * Math.Abs(expected));
                },
                seed: "0000000000000",
                iter: 300,
                threads: 1
            );
}
