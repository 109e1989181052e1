import json
import zipfile

import numpy as np
import pytest
import shapefile

from suikei.model.errors import InputError
from suikei.readers.boundaries import read_boundaries
from suikei.readers.plane_coordinates import inverse_of
from suikei.writers.geojson import geojson_bytes
from support.needs import shared

ZONE_9 = (
    'PROJCS["JGD_2011_Japan_Zone_9",PROJECTION["Transverse_Mercator"],'
    'PARAMETER["False_Easting",0.0],PARAMETER["Central_Meridian",139.8333333333333],'
    'PARAMETER["Scale_Factor",0.9999],PARAMETER["Latitude_Of_Origin",36.0],UNIT["Meter",1.0]]'
)
SQUARE = [[0, 0], [0, 900], [900, 900], [900, 0], [0, 0]]
HOLE = [[100, 100], [200, 100], [200, 200], [100, 100]]


@pytest.fixture
def on_a_plane(tmp_path):
    with shapefile.Writer(tmp_path / "町", encoding="cp932") as file:
        for name in ("KEY_CODE", "S_NAME", "HCODE"):
            file.field(name)
        for record in (("122170010", "架空町", "8101"), ("122170020", "港", "8154")):
            file.poly([SQUARE, HOLE])
            file.record(*record)
    (tmp_path / "町.prj").write_text(ZONE_9)
    return tmp_path / "町.shp"


def test_e_stats_shapefile_reads_loose_and_zipped(tmp_path):
    path = shared("data/boundaries/r2ka27205.shp")
    with zipfile.ZipFile(tmp_path / "吹田.zip", "w") as archive:
        for part in path.parent.glob("r2ka27205.*"):
            archive.write(part, part.name)
    for source in (path, tmp_path / "吹田.zip"):
        towns = read_boundaries([source])
        assert {town.city for town in towns} == {"吹田市"}
        assert sum(town.people for town in towns) == 385_567  # The 2020 census


def test_plane_coordinates_give_the_survey_institutes_example():
    degrees = inverse_of(ZONE_9)(np.array([[22916.2436, 11543.6883]]))
    expected = [140 + 5 / 60 + 16.27815 / 3600, 36 + 6 / 60 + 13.58925 / 3600]
    assert degrees[0] == pytest.approx(expected, abs=1e-7)


def test_a_plane_shapefile_becomes_geojson_with_its_hole_and_without_water(on_a_plane):
    (town,) = read_boundaries([on_a_plane])
    assert (town.code, town.name) == ("122170010", "架空町")
    written = json.loads(geojson_bytes({0: town.polygons}, [{"name": "a"}, {"name": "b"}]))
    first, second = (feature["geometry"] for feature in written["features"])
    ((outer, hole),) = first["coordinates"]
    assert outer[0] == [139.833333, 36]
    assert (shapefile.is_cw(outer), shapefile.is_cw(hole), second) == (False, True, None)


@pytest.mark.parametrize(
    ("suffix", "damage", "key"),
    [
        (".prj", None, "unknown_coordinates"),
        (".dbf", None, "no_dbf"),
        (".shp", 150, "bad_outlines"),
        (".dbf", 40, "bad_outlines"),
    ],
)
def test_a_missing_or_cut_part_is_named(on_a_plane, suffix, damage, key):
    part = on_a_plane.with_suffix(suffix)
    part.write_bytes(part.read_bytes()[:damage]) if damage else part.unlink()
    with pytest.raises(InputError) as refusal:
        read_boundaries([on_a_plane])
    assert refusal.value.key == f"town_files.{key}"


@pytest.mark.filterwarnings("error")
def test_an_end_of_file_mark_is_harmless_but_shifted_records_are_not(on_a_plane):
    table = on_a_plane.with_suffix(".dbf")
    table.write_bytes(table.read_bytes() + b"\x1a")
    assert len(read_boundaries([on_a_plane])) == 1
    table.write_bytes(table.read_bytes().replace(b" 122170010", b"1122170010"))
    with pytest.raises(InputError):
        read_boundaries([on_a_plane])


@pytest.mark.parametrize("point", [[139], [139, 10**400]])
def test_a_point_that_is_no_pair_of_numbers_is_refused(tmp_path, point):
    feature = {"geometry": {"type": "Polygon", "coordinates": [[point] * 4]}}
    (tmp_path / "a.geojson").write_text(json.dumps({"features": [feature]}), encoding="utf-8")
    with pytest.raises(InputError):
        read_boundaries([tmp_path / "a.geojson"])


@pytest.mark.parametrize("text", ["", "[1]", '{"features": []}', '{"features": [3]}', "町,地区"])
def test_other_files_are_refused(tmp_path, text):
    (tmp_path / "a.geojson").write_text(text, encoding="utf-8")
    with pytest.raises(InputError):
        read_boundaries([tmp_path / "a.geojson"])
