namespace Longstep.Cli.Tests;

public sealed class GridResumeTests : GridRunTest
{
    [Fact]
    public void AnExtendedRunEqualsOneThatWasLongerFromTheStart()
    {
        // The average begins after the first end.
        string file = Box.Write("plane.toml", Plane + "\naverage_from = 0.1875");
        Run(file, "whole").Expect(0);
        Run(file, "out", "--set", "time.end=0.125").Expect(0);
        Run(file, "out", "--resume").Expect(0);
        AssertSameResult("whole", "out");
    }

    [Fact]
    public void ResumingAFinishedRunMakesItsMissingFiles()
    {
        string file = Box.Write("blast.toml", Blast.Replace("time.end = 3", "time.end = 0.3"));
        Run(file, "whole").Expect(0);
        Directory.CreateDirectory(Box["out"]);
        File.Copy(Box["whole/solution.h5"], Box["out/solution.h5"]);
        Run(file, "out", "--resume").Expect(0);
        AssertSameResult("whole", "out");
    }

    [Fact]
    public void ACaseInOtherDimensionsIsRefusedByKey()
    {
        Run(Box.Write("case.toml", Wave), "out").Expect(0);
        Assert.Contains("mesh.domain was", Run(Box.Write("case.toml", Plane), "out", "--resume").Expect(2).Error);
    }

    [Fact]
    public void KillsAndSignalsLoseNothing()
    {
        string file = Box.Write("blast.toml", Blast);
        string[] command = ["run", file, "--quiet", "--resume", "--out"];
        var random = new Random(2026);
        double reached = 0;
        for (int stop = 0; stop < 4; stop++)
        {
            using Child child = new(Box.Root, [.. Child.Longstep, .. command, "out", "--checkpoint-every", "0"]);
            child.WaitUntil(() => CheckpointTime() > reached + 0.05);
            Thread.Sleep(random.Next(40));
            if (stop == 2)
            {
                child.Signal("TERM").Expect(130);
                Assert.Equal(["checkpoint.h5", "summary.json"], Files("out"));
            }
            else
            {
                child.Kill().Expect(128 + 9);
            }

            Assert.InRange(CheckpointTime(), reached, 2.9);
            reached = CheckpointTime();
        }

        Sandbox.Run([.. command, Box["out"]]).Expect(0);
        Sandbox.Run([.. command, Box["whole"]]).Expect(0);
        AssertSameResult("whole", "out");
    }
}
