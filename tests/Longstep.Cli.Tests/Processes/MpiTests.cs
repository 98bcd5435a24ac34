using System.Text.RegularExpressions;

namespace Longstep.Cli.Tests;

/// <summary>The tool under both of Debian's launchers, on shared memory and the loopback alone.</summary>
public sealed class MpiTests : GridRunTest
{
    private const string OpenMpi = "mpirun.openmpi",
        Mpich = "mpirun.mpich";

    // Its few kernels start quickly. Every step takes a checkpoint, and every eighth a snapshot.
    private const string Drift = """
        equation = { type = "advection-diffusion", velocity = [1, 0.25] }
        mesh = { domain = [[0, 1], [0, 1]], elements = [5, 4], degree = 2 }
        initial.u = "sin(2*pi*(x + y))"
        time = { end = 2.5, dt = 0.015625 }
        shock_capturing.method = "none"
        output = { every = 0.125, probes = [0.3, 0.1] }
        """;

    // Other tests run beside these, so each process is told that it has no core of its own.
    private static readonly string[] Settings = ["UCX_TLS=self,sm", "DOTNET_PROCESSOR_COUNT=1"];

    private static readonly string[] Resume = ["run", "case.toml", "--out", "out", "--no-plot", "--quiet", "--resume"];

    [Fact]
    public void ASignalToOneProcessSavesARunThatEndsWithTheBitsOfOne()
    {
        Outcome alone = Run(Box.Write("case.toml", Drift), "alone").Expect(0);
        using (Child child = Launch(OpenMpi, 3, "", [.. Resume, "--checkpoint-every", "0"]))
        {
            child.WaitUntil(() => CheckpointTime() > 0);
            Signal(2, "TERM");
            Assert.Single(Regex.Matches(child.Finish().Expect(130).Error, "note: interrupted at"));
        }

        Assert.Equal(["checkpoint.h5", "summary.json"], Files("out"));
        using Child rest = Launch(Mpich, 2, "", Resume);
        Outcome done = rest.Finish().Expect(0);
        Assert.Matches("^case: reached t = 2.5 [^\n]*\n  mesh .* on 2 processes", done.Output);
        Assert.Equal(alone.Error, done.Error);
        AssertSameResult("alone", "out", hasSamePieces: false);
    }

    /// <summary>
    /// A launch takes seconds, so only the last of each is a true kill. At the other moments one process is frozen, and
    /// the folder is copied as a kill would leave it. With LONGSTEP_TEST_LAUNCHES=20 all are kills.
    /// </summary>
    [Fact]
    public void TwentyKillsLoseNothing()
    {
        const int Moments = 20;
        int launches = int.TryParse(Environment.GetEnvironmentVariable("LONGSTEP_TEST_LAUNCHES"), out int given)
            ? given
            : 2;
        Run(Box.Write("case.toml", Drift.Replace("end = 2.5", "end = 8")), "alone").Expect(0);
        var random = new Random(2026);
        List<string> folders = [];
        for (int launch = 0; launch < launches; launch++)
        {
            double reached = CheckpointTime();
            using Child child = Launch(
                launch % 2 == 0 ? OpenMpi : Mpich,
                2,
                "",
                [.. Resume, "--checkpoint-every", "0"]
            );
            child.WaitUntil(() => CheckpointTime() > reached);
            for (int moment = 1; moment < Moments / launches; moment++)
            {
                Thread.Sleep(random.Next(20));
                folders.Add(CopyFrozen(random.Next(2), $"copy-{launch}-{moment}"));
            }

            Thread.Sleep(random.Next(20));
            reached = CheckpointTime();
            Signal(random.Next(2), "KILL");
            Assert.NotEqual(0, child.Finish().Code);
            Assert.InRange(CheckpointTime(), reached, 7.9);
        }

        foreach (string folder in folders.Append("out"))
        {
            Assert.Contains(
                "resuming",
                Sandbox.Run("run", Box["case.toml"], "-o", Box[folder], "--no-plot", "--resume").Expect(0).Error
            );
            AssertSameResult("alone", folder);
        }
    }

    [Theory]
    [InlineData(OpenMpi, OutputFolder.DraftName, "checkpoint.h5")]
    [InlineData(Mpich, "checkpoint-snapshots.bin", "checkpoint-snapshots.bin")]
    public void AFullDiskOnOneProcessIsOneMessage(string launcher, string failing, string named)
    {
        Child.Need("strace", "-o", "/dev/null", "true");
        Run(Box.Write("case.toml", Drift), "alone").Expect(0);
        string trace = $"strace -o trace -P '{Box["out/" + failing]}' -e inject=pwrite64:error=ENOSPC:when=8+";
        using Child child = Launch(
            launcher,
            2,
            $"[ $rank = 0 ] || set -- {trace} \"$@\"",
            [.. Resume, "--checkpoint-every", "0"]
        );
        Match error = Assert.Single(Regex.Matches(child.Finish().Expect(1).Error, "error: .*"));
        Assert.StartsWith(
            $"error: out/{named}: cannot write (No space left on device). The last checkpoint",
            error.Value
        );
        Run(Box["case.toml"], "out", "--resume").Expect(0);
        AssertSameResult("alone", "out");
    }

    [Theory]
    [InlineData(OpenMpi, "/nowhere/libmpi.so", "no MPI library can be loaded")]
    [InlineData(Mpich, "/nowhere/libmpi.so", "no MPI library can be loaded")]
    [InlineData(OpenMpi, "libmpich.so.12", "belongs to another launcher")]
    public void WithoutItsMpiNoProcessRuns(string launcher, string library, string cause)
    {
        Box.Write("case.toml", Drift);
        using Child child = Launch(launcher, 3, $"export LONGSTEP_MPI={library}", Resume);
        Assert.Contains(cause, Assert.Single(Regex.Matches(child.Finish().Expect(2).Error, "error: .*")).Value);
        Assert.False(Directory.Exists(Box["out"]));
    }

    [Fact]
    public void OneProcessWithoutMpiEndsTheOthers()
    {
        Box.Write("case.toml", Drift);
        using Child child = Launch(Mpich, 2, "[ $rank = 0 ] || export LONGSTEP_MPI=/nowhere/libmpi.so", Resume);
        Assert.Single(Regex.Matches(child.Finish().Expect(2).Error, "error: .*no MPI library"));
    }

    [Fact]
    public void APlainRunLoadsNoMpi()
    {
        Box.Write("case.toml", Drift.Replace("end = 2.5", "end = 0.125"));
        string log = Child.Run(Box.Root, ["LD_DEBUG=files", .. Child.Longstep, .. Resume]).Expect(0).Error;
        Assert.Contains("libcoreclr", log);
        Assert.DoesNotContain("libmpi", log);
    }

    /// <summary>Each process notes its id, and runs a line of shell that knows its <c>$rank</c>.</summary>
    private Child Launch(string launcher, int count, string shell, string[] args)
    {
        Child.Need(launcher, "--version");
        string options =
            launcher == OpenMpi
                ? "--allow-run-as-root --oversubscribe --bind-to none --mca plm isolated --mca pml ob1 --mca btl self,vader "
                    + "--mca oob_tcp_if_include lo --mca odls_base_sigkill_timeout 0"
                : "-launcher fork -hosts 127.0.0.1 -localhost 127.0.0.1";
        string script = $"rank=$OMPI_COMM_WORLD_RANK$PMI_RANK; echo $$ > id-$rank\n{shell}\nexec \"$@\"";
        return new Child(
            Box.Root,
            [
                .. Settings,
                launcher,
                .. options.Split(' '),
                "-n",
                $"{count}",
                "sh",
                "-c",
                script,
                "sh",
                .. Child.Longstep,
                .. args,
            ]
        );
    }

    private string CopyFrozen(int victim, string copy)
    {
        // The other goes on until it waits for the victim.
        (string first, string second) = (Id(victim), Id(1 - victim));
        string freeze = $"kill -STOP {first}; sleep 0.02; kill -STOP {second}; sleep 0.02";
        Child.Run(Box.Root, "sh", "-ec", $"{freeze}; cp -r out {copy}; kill -CONT {first} {second}").Expect(0);
        return copy;
    }

    private string Id(int rank) => Text($"id-{rank}").Trim();

    private void Signal(int rank, string name) => Child.Run(".", "sh", "-c", $"kill -{name} {Id(rank)}").Expect(0);
}
