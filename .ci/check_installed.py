"""Installs the packages in SCRATCH/packages outside the checkout, runs the main job, and runs the manual's code."""
import json
import os
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import manual

REPOSITORY = Path(__file__).resolve().parent.parent
SCRATCH = Path(sys.argv[1])
PACKAGES = SCRATCH / "packages"
PROGRAMS = SCRATCH / "programs"
ENVIRONMENT = {**os.environ, "PATH": f"{SCRATCH / 'tools'}{os.pathsep}{os.environ['PATH']}"}

PROJECT = """<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <OutputType>Exe</OutputType>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
  </PropertyGroup>
  <ItemGroup><PackageReference Include="Longstep" Version="*" /></ItemGroup>
</Project>"""

LIBRARY_JOB = """using Longstep;
using var stored = StoredResult.Open("out/sod/solution.h5");
return Case.Load("sod").Problem.Solve()["rho"].SequenceEqual(stored.Values("rho")) ? 0 : 1;"""

LIBRARY_PLANE_JOB = """using Longstep;
using var stored = StoredResult.Open("out/explosion/solution.h5");
return Case.Load("explosion").GridProblem!.Solve()["rho"].SequenceEqual(stored.Values("rho")) ? 0 : 1;"""

outcomes = []


def run(*command, folder=SCRATCH):
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, f"exit code {done.returncode}\n{done.stdout}{done.stderr}"
    return done.stdout


def check(name, action, *arguments):
    start, trouble = time.monotonic(), ""
    try:
        action(*arguments)
    except (AssertionError, OSError, subprocess.TimeoutExpired) as error:
        trouble = f"\n{type(error).__name__}: {error}"
    outcomes.append("Failed" if trouble else "Passed")
    print(f"{outcomes[-1]:6} {name} ({time.monotonic() - start:.1f} s){trouble}", flush=True)


def package_contents():
    for package in PACKAGES.glob("*.nupkg"):
        assert package.stat().st_size < 40e6, f"{package.name} is larger than 40 MB"
    names = zipfile.ZipFile(next(PACKAGES.glob("Longstep.[0-9]*.nupkg"))).namelist()
    assert {"README.md", "lib/net10.0/Longstep.dll", "lib/net10.0/Longstep.xml"} <= set(names), names


def main_job():
    run("dotnet", "tool", "install", "Longstep.Cli", "--source", PACKAGES, "--tool-path", SCRATCH / "tools")
    solve("sod", 8.7e-4)
    steps = solve("sod-paper", 5.9e-3)["steps"]
    assert steps == 32, f"sod-paper took {steps} steps"


def solve(example, error):
    print(run("longstep", "run", example))
    results = SCRATCH / "out" / example
    summary = json.loads((results / "summary.json").read_text())
    assert summary["status"] == "done" and abs(summary["l1_error"]["rho"] / error - 1) < 0.1, summary
    for name in ("solution.csv", "solution.png", "solution.h5", "report.html"):
        assert (results / name).stat().st_size > 10_000, f"{name} is nearly empty"
    return summary


def program_name(place):
    return "".join(letter if letter.isalnum() else "_" for letter in place)


def build(programs):
    for name, code in programs.items():
        (PROGRAMS / name).mkdir(parents=True)
        (PROGRAMS / name / f"{name}.csproj").write_text(PROJECT)
        (PROGRAMS / name / "Program.cs").write_text(code, encoding="utf-8")
    projects = "".join(f'<Project Path="{name}/{name}.csproj" />' for name in programs)
    (PROGRAMS / "programs.slnx").write_text(f"<Solution>{projects}</Solution>")

    # A private cache, so that no earlier package of the same version is taken; the usual cache supplies the dependencies.
    cache = run("dotnet", "nuget", "locals", "global-packages", "--list").split(": ", 1)[1].strip()
    (PROGRAMS / "nuget.config").write_text(f"""<configuration>
      <config><add key="globalPackagesFolder" value="{SCRATCH / 'cache'}" /></config>
      <packageSources><clear /><add key="new" value="{PACKAGES}" /><add key="cache" value="{cache}" /></packageSources>
      <packageSourceMapping>
        <packageSource key="new"><package pattern="Longstep" /></packageSource>
        <packageSource key="cache"><package pattern="*" /></packageSource>
      </packageSourceMapping>
    </configuration>""")
    run("dotnet", "build", "-c", "Release", folder=PROGRAMS)
    native = list(PROGRAMS.glob("*/bin/**/native"))
    assert not native, f"the library brings native code: {native}"


def run_program(name, folder):
    run("dotnet", PROGRAMS / name / "bin" / "Release" / "net10.0" / f"{name}.dll", folder=folder)


def single_file_app(code):
    # The SDK fetches the Native AOT packages for any single-file app. This one puts them in the usual cache.
    (SCRATCH / "empty.cs").write_text("return 0;")
    run("dotnet", "restore", "empty.cs")

    folder = PROGRAMS / "single_file"
    folder.mkdir()
    (folder / "app.cs").write_text(f"#:package Longstep@*\n{code}", encoding="utf-8")
    run("dotnet", "run", "app.cs", folder=folder)


def run_block(block, folder):
    if block.language == "csharp":
        run_program(program_name(block.place), folder)
    elif block.language == "python":
        run(sys.executable, "-c", block.code, folder=folder)
    else:
        run("bash", "-e", "-o", "pipefail", "-c", block.code, folder=REPOSITORY if block.needs_checkout else folder)


pages = {page: list(manual.blocks(page)) for page in [*REPOSITORY.glob("README.md"), *sorted(REPOSITORY.glob("docs/*.md"))]}
programs = {program_name(block.place): block.code for blocks in pages.values() for block in blocks if block.language == "csharp" and not block.file}
check("the packages' size and contents", package_contents)
check("the installed tool solves Sod's tube", main_job)
check("the installed tool solves the explosion in 2D", solve, "explosion", 8.6e-3)
check("the manual's C# compiles against the package", build, {"library_job": LIBRARY_JOB, "library_plane_job": LIBRARY_PLANE_JOB, **programs})
check("the installed library gives the tool's result", run_program, "library_job", SCRATCH)
check("the installed library gives the tool's result in 2D", run_program, "library_plane_job", SCRATCH)
readme_example = next(block.code for block in pages[REPOSITORY / "README.md"] if block.language == "csharp")
check("the README's C# runs as a single-file app", single_file_app, readme_example)
for page, blocks in pages.items():
    folder = SCRATCH / "pages" / page.stem
    folder.mkdir(parents=True)
    for block in blocks:
        if block.file:
            (folder / block.file).write_text(block.code, encoding="utf-8")
        else:
            check(block.place, run_block, block, folder)

(SCRATCH / "counts").mkdir(exist_ok=True)
(SCRATCH / "counts" / "installed.json").write_text(json.dumps(outcomes))
sys.exit(1 if "Failed" in outcomes else 0)
