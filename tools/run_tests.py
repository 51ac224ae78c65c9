"""Runs `meson test` and ends with the count of the test cases inside its test programs."""
import json
import re
import subprocess
import sys
from pathlib import Path


def count_cases(output: str, exit_code: int) -> tuple[int, int]:
    """Passed and failed, from the closing line of doctest or pytest.

    A program that crashed, or that ran no case, counts as one failure.
    """
    closing = re.findall(r"^\[doctest\] test cases:.*|^\d+ (?:passed|failed).* in [\d.]+s.*", output, re.M)

    def count(word: str) -> int:
        return sum(int(number) for line in closing[-1:] for number in re.findall(rf"(\d+) {word}", line))

    passed, failed = count("passed"), count("failed") + count("error")
    return passed, max(failed, int(exit_code != 0 or passed == 0))


def main(build: Path, arguments: list[str]) -> int:
    log = build / "meson-logs/testlog.json"
    log.unlink(missing_ok=True)
    meson = subprocess.run(["meson", "test", "-C", str(build), "--no-rebuild", "--print-errorlogs", *arguments])
    results = [json.loads(line) for line in log.read_text().splitlines()] if log.exists() else []
    counts = [count_cases(result["stdout"], result["returncode"]) for result in results]
    passed, failed = sum(count[0] for count in counts), sum(count[1] for count in counts)
    print(f"{passed} passed, {failed} failed")
    return int(meson.returncode != 0 or failed > 0 or passed == 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
