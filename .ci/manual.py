"""Finds the code blocks of a Markdown page.

Blocks marked sh, csharp or python are run, in order, in one scratch folder for each page. A C# block is a whole
program. Comments on the lines before a block change that:

    <!-- ci: skip -->        do not run it
    <!-- ci: checkout -->    run it in the repository
    <!-- file: NAME -->      save it under that name instead
"""
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

BLOCK = re.compile(r"^((?: *<!--.*-->\n+)*) *```(\w*)\n((?s:.*?))^ *```$", re.MULTILINE)


@dataclass
class Block:
    place: str
    language: str
    code: str
    file: str | None
    needs_checkout: bool


def blocks(page: Path):
    text = page.read_text(encoding="utf-8")
    for match in BLOCK.finditer(text):
        marks, language, code = match.groups()
        file = re.search(r"<!-- file: (\S+) -->", marks)
        if "ci: skip" not in marks and (file or language in ("sh", "csharp", "python")):
            line = text.count("\n", 0, match.start(2)) + 1
            yield Block(f"{page.name}:{line}", language, textwrap.dedent(code), file and file[1], "ci: checkout" in marks)
