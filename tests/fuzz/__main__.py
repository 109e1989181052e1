"""Fuzz the readers: `PYTHONPATH=pyproj:tests python -m fuzz --seconds 120 [TARGET...]`.

Damaged files must be read or refused. Anything else is a fault: another exception or a warning
from Python, a hang, too much memory, a figure that is NaN or negative, or a changed total that
nothing warns of. Each input runs in a process of its own, so this needs fork.
"""

import argparse
import faulthandler
import multiprocessing
import os
import random
import resource
import shutil
import tempfile
import time
import traceback
import warnings
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path

import numpy as np

from fuzz.mutations import mutated, resaved
from fuzz.targets import TARGETS
from suikei.messages import t
from suikei.model.errors import InputError

MOST_SECONDS, MOST_BYTES = 20, 3 << 30
# A file's own totals may be this far from its parts before the reader warns.
UNNOTICED = 0.02


def outcome(read, paths):
    """The sum of the figures, and how many warnings came with them."""
    figures, notes = read(paths)
    values = np.concatenate([[], *map(np.ravel, figures)])
    assert np.isfinite(values).all(), "a figure is not finite"
    assert (values >= 0).all(), "a figure is negative"
    if "status 2" in notes:
        raise InputError("read.damaged")
    return float(values.sum()), sum(t("report.warning") in note for note in notes)


def verdict(read, paths, whole, tolerance):
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    faulthandler.enable()
    warnings.simplefilter("error")
    try:
        total, warned = outcome(read, paths)
    except InputError:
        return "refused"
    except BaseException as error:
        frames = traceback.extract_tb(error.__traceback__)
        frame = ([f for f in frames if "suikei" in Path(f.filename).parts] or frames)[-1]
        return f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}\n  {error}"
    if abs(total - whole[0]) > tolerance * whole[0] and warned <= whole[1]:
        return f"silent change\n  from {whole[0]:,.2f} to {total:,.2f}"
    return "read"


def isolated(*arguments):
    receiver, sender = multiprocessing.Pipe(duplex=False)
    if not (child := os.fork()):
        try:
            sender.send(verdict(*arguments))
        finally:
            os._exit(0)
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        return "killed: a hang, a crash or too much memory"
    finally:
        os.waitpid(child, 0)


def written(files, folder):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in files]


def fuzz(target, first, seconds, folder):
    """Prints the faults, keeps their files, and says how many there were."""
    seeds, read = TARGETS[target]
    wholes, tally = {}, Counter()
    end = time.monotonic() + seconds
    for seed in count(first):
        chance = random.Random(f"{target} {seed}")
        files = seeds()[number := chance.randrange(len(seeds()))]
        if number not in wholes:
            wholes[number] = outcome(read, written(files, folder / "input"))
        name = chance.choice(list(files))
        kind, content = mutated(name, files[name], chance)
        tolerance = UNNOTICED if target == "totalled" else np.inf
        if target == "cache":
            content = files[name] + b"\n" * (seed % 10_000)
        if target == "cache" or kind is resaved:
            tolerance = 1e-9
        paths = written(files | {name: content}, folder / "input")
        found = isolated(read, paths, wholes[number], tolerance)
        shutil.rmtree(folder / "cache", ignore_errors=True)
        tally[sort := found.partition("\n")[0]] += 1
        if sort not in ("read", "refused") and tally[sort] <= (12 if "silent" in sort else 2):
            kept = (folder / "input").rename(folder / f"{target}-{seed}")
            print(f"{kept / name} ({kind.__name__}): {found[:300]}", flush=True)
        if time.monotonic() > end:
            break
    print(f"{target}: {tally.total()} inputs, {dict(tally)}", flush=True)
    return tally.total() - tally["read"] - tally["refused"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=float, default=60, help="for each target")
    parser.add_argument("--seed", type=int, default=0, help="of the first input")
    options = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="suikei-fuzz-"))
    os.environ["SUIKEI_CACHE"] = str(folder / "cache")
    faults = sum(
        fuzz(each, options.seed, options.seconds, folder) for each in options.targets or TARGETS
    )
    shutil.rmtree(folder / "input", ignore_errors=True)
    with suppress(OSError):
        folder.rmdir()
    return bool(faults)


if __name__ == "__main__":
    raise SystemExit(main())
