"""Writes the manual page from what the command's --help prints."""
import re
import subprocess
import sys
from collections.abc import Iterator

Page = tuple[list[str], str]


def subcommands(help_text: str) -> list[tuple[str, str]]:
    listed = re.search(r"(?ms)^Subcommands:\n(.*?)(?:^$|\Z)", help_text)
    return re.findall(r"(?m)^  (\S+) +(.*)", listed[1]) if listed else []


def pages(program: str, path: list[str]) -> Iterator[Page]:
    text = subprocess.check_output([program, *path, "--help"], text=True)
    yield path, text
    for name, _ in subcommands(text):
        yield from pages(program, [*path, name])


def roff(text: str) -> str:
    return "\n".join("\\&" + line for line in text.replace("\\", "\\e").replace("-", "\\-").strip().splitlines())


def manual(found: list[Page], version: str) -> str:
    summary, top = found[0][1].split("\n", 1)
    top, exit_codes = top.split("Exit codes: ")
    lines = [f'.TH WEFT 1 "" "{version}"', ".SH NAME", f"weft \\- {summary}", ".SH SYNOPSIS", ".nf", roff(top), ".fi",
             ".SH COMMANDS"]
    for path, text in found[1:]:
        lines += [f'.SS "weft {" ".join(path)}"', ".nf", roff(text), ".fi"]
    return "\n".join([*lines, ".SH EXIT STATUS", exit_codes.strip(), ".SH SEE ALSO",
                      "The manual, in share/doc/weft beside this page's folder."])


if __name__ == "__main__":
    command = sys.argv[1]
    print(manual(list(pages(command, [])), subprocess.check_output([command, "--version"], text=True).strip()))
