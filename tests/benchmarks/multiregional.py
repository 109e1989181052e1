"""Time and peak memory of the multiregional models on simulated flows, by single year for 50 years.

Run: PYTHONPATH=pyproj:tests python tests/benchmarks/multiregional.py
"""

from functools import partial

from timing import peak_bytes, tenfold, timed

from suikei.methods.registry import find_method
from support.regional import regional_inputs


def projecting(name, regions):
    return partial(find_method(name).run, regional_inputs(regions, width=1, steps=50))


if __name__ == "__main__":
    rogers = projecting("rogers", 47)
    print(f"rogers, 47 regions: {timed(rogers, 3)[0]:.2f} s, {peak_bytes(rogers) / 1e6:.0f} MB")
    pools = (projecting("od-pool", regions) for regions in (174, 1741))
    print(f"od-pool, to 1,741 regions: {tenfold(*pools)}")
