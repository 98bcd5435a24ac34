"""Adds up the test runner's reports and the checks of the installed packages."""
import json
import sys
from pathlib import Path
from xml.etree import ElementTree

folder = Path(sys.argv[1])
outcomes = json.loads((folder / "installed.json").read_text())
for report in folder.glob("*.trx"):
    results = ElementTree.parse(report).findall(".//{*}UnitTestResult")
    outcomes += [result.get("outcome") for result in results] or ["Failed"]

passed, skipped = outcomes.count("Passed"), outcomes.count("NotExecuted")
failed = len(outcomes) - passed - skipped
print(f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else ""))
sys.exit(1 if failed else 0)
