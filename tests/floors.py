"""Prints pip constraints that hold each dependency at the oldest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]

if __name__ == "__main__":
    for requirement in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["postgresql"]:
        if floor := re.match(r"([\w.-]+)(?:\[\w+\])?>=([\d.]+)", requirement):
            print(f"{floor[1]}=={floor[2]}")
