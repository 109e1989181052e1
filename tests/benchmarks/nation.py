"""Whole commands on census files of 220,000 towns at two dates, against a tenth of them.

PYTHONPATH=pyproj:tests python tests/benchmarks/nation.py
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from suikei.model.areas import PREFECTURES
from support.needs import shared

COMMANDS = {
    "towns project, auto": ["towns", "project", "--data"],
    "towns project, mixture": ["towns", "project", "--method", "mixture", "--data"],
    "project, mixture": ["project", "--method", "mixture"],
}
# Without these, thirty copies of 大阪府 have as many towns as Japan.
LEFT_OUT = rb"2714\d"


def write_copies(folder, count):
    """大阪府's files of 2015 and 2020, under the codes and names of other prefectures."""
    earlier, later = (
        re.sub(
            rb'(?m)^(\d+,")?' + LEFT_OUT + rb".*\n", b"", shared(f"data/towns/{name}").read_bytes()
        )
        for name in ("003_27.csv", "tblT001082C27.csv")
    )
    (folder / "2020").mkdir(parents=True)
    for number in range(15, 15 + count):
        name, code = PREFECTURES[number - 1].encode("cp932"), b"%d" % number
        renamed = earlier.replace("大阪府".encode("cp932"), name)
        (folder / f"{number}.csv").write_bytes(
            re.sub(rb'(?m)^(\d+,")27', rb"\g<1>" + code, renamed)
        )
        (folder / f"2020/{number}.csv").write_bytes(re.sub(rb"(?m)^27", code, later))


def run(arguments, folder):
    """With an empty cache: processor seconds, peak GB and the first line that it printed."""
    with tempfile.TemporaryDirectory() as work:
        command = [sys.executable, "-m", "suikei", *arguments, folder, "-o", f"{work}/out.csv"]
        environment = os.environ | {"SUIKEI_CACHE": work}
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment, text=True) as child:
            lines = child.stdout.readlines()
            _, status, used = os.wait4(child.pid, 0)
    assert status == 0
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 2**20, lines[0].strip()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as root:
        folders = [Path(root, str(count)) for count in (3, 30)]
        for folder in folders:
            write_copies(folder, int(folder.name))
        for name, arguments in COMMANDS.items():
            (few_time, few_peak, _), (time, peak, line) = (run(arguments, f) for f in folders)
            ratios = f"time x{time / few_time:.1f}, memory x{peak / few_peak:.1f} (at most 12)"
            print(f"{name}: {time:.0f} s, {peak:.2f} GB; {ratios}\n  {line}")
