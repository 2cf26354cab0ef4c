"""The messages and services. One fact holds all fields, since one more would break the wire."""

from pathlib import Path

ROOT = Path(__file__).parents[3]


def fields():
    for path in sorted(ROOT.glob("*/*")):
        if path.suffix in (".msg", ".srv", ".action"):
            lines = (" ".join(line.split("#")[0].split()) for line in path.read_text().splitlines())
            lines = list(filter(None, lines))
            yield f"{path.name}: {'; '.join(line for line in lines if '=' not in line)}"
            yield from (f"{path.name} has {line}" for line in lines if "=" in line)
