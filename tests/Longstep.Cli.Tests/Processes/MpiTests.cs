using System.Globalization;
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

    private static readonly string[] Resume = ["run", "case.toml", "--out", "out", "--no-plot", "--quiet", "--resume"];

    [Theory]
    [InlineData(OpenMpi, 3)]
    [InlineData(Mpich, 2)]
    public void ASignalToOneProcessSavesARunThatEndsWithTheBitsOfOne(string launcher, int count)
    {
        Run(Box.Write("case.toml", Drift), "alone").Expect(0);
        using (Child child = Launch(launcher, count, "", [.. Resume, "--checkpoint-every", "0"]))
        {
            child.WaitUntil(() => CheckpointTime() > 0);
            Signal(count - 1, "TERM");
            Assert.Single(Regex.Matches(child.Finish().Expect(130).Error, "note: interrupted at"));
        }

        Assert.Equal(["checkpoint.h5", "summary.json"], Files("out"));
        using Child rest = Launch(launcher, 2, "", Resume);
        Outcome done = rest.Finish().Expect(0);
        Assert.Matches("^case: reached t = 2.5 [^\n]*\n  mesh .* on 2 processes", done.Output);
        Assert.Equal("", done.Error);
        AssertSameResult("alone", "out", hasSamePieces: false);
    }

    [Fact]
    public void TwentyKillsLoseNothing()
    {
        Run(Box.Write("case.toml", Drift.Replace("end = 2.5", "end = 8")), "alone").Expect(0);
        var random = new Random(2026);
        double reached = 0;
        for (int kill = 0; kill < 20; kill++)
        {
            using Child child = Launch(kill % 2 == 0 ? OpenMpi : Mpich, 2, "", [.. Resume, "--checkpoint-every", "0"]);
            child.WaitUntil(() => CheckpointTime() > reached);
            Thread.Sleep(random.Next(30));
            double before = CheckpointTime();
            Signal(random.Next(2), "KILL");
            Assert.NotEqual(0, child.Finish().Code);
            Assert.InRange(reached = CheckpointTime(), before, 7.9);
        }

        Run(Box["case.toml"], "out", "--resume").Expect(0);
        AssertSameResult("alone", "out");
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
    public void APlainRunLoadsNoMpi()
    {
        Box.Write("case.toml", Drift);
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
                "UCX_TLS=self,sm",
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

    private void Signal(int rank, string name) =>
        Child
            .Run(".", "sh", "-c", $"kill -{name} {int.Parse(Text($"id-{rank}"), CultureInfo.InvariantCulture)}")
            .Expect(0);
}
