"""The ready-made vision workbooks: the sample, and a blank one to paste figures into."""

from dataclasses import replace

import numpy as np

from suikei.model.areas import Area
from suikei.model.vision import Vision
from suikei.readers.sample import sample_visions
from suikei.studies.vision import sample_vision
from suikei.workbooks.vision import vision_book


def blank_vision() -> Vision:
    """The shape of IPSS's latest edition, with nothing in it."""
    like = next(iter(sample_visions().values()))
    areas, rates = (Area("", ""),), like.baseline.held_until(like.years[1])
    return Vision(
        replace(like.base, areas=areas, counts=like.base.counts * np.nan),
        rates.mapped(lambda values: values * np.nan, areas=areas),
        "blank",
    )


TEMPLATES = {
    "vision_sample.xlsx": lambda: vision_book(sample_vision("柏市")),
    "vision_blank.xlsx": lambda: vision_book(blank_vision()),
}
