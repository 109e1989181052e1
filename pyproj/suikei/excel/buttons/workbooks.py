"""The buttons that make a workbook, but for that of towns."""

from functools import partial

from suikei.excel.button import Button
from suikei.excel.desk import Desk
from suikei.excel.questions import area_or_all, area_or_whole, areas_in, years_in
from suikei.messages import t
from suikei.model.areas import Area


def _vision(desk: Desk) -> None:
    from suikei.studies.vision import vision_areas, vision_bases, write_vision

    own = desk.choose(t("ribbon.ask_source"), ["files", "sample"], lambda k: t(f"ribbon.from_{k}"))
    data = desk.data() if own == "files" else []
    with desk.working(t("ribbon.reading")):
        areas = vision_areas(data)
    area = area_or_whole(desk, data, areas)
    base = None
    if data:
        with desk.working(t("ribbon.reading")):
            usual, *newer = vision_bases(area.code, data)
        base = desk.choose(
            t("ribbon.ask_base"),
            [None, *reversed(newer)],
            lambda year: str(year or t("ribbon.usual_base", year=usual)),
        )
    study = partial(write_vision, area.code, data=data, base=base)
    desk.save(t("ribbon.vision_name", area=area.name), study)


def _share(desk: Desk) -> None:
    from suikei.readers.load import read_data
    from suikei.studies.inputs import Request
    from suikei.studies.share import share_workbook

    files = desk.data()
    area = desk.choose(t("ribbon.ask_area"), areas_in(desk, files))
    base = desk.choose(t("ribbon.ask_base"), years_in(files))
    control = [] if read_data(files).projections else desk.files(t("ribbon.pick_control"))
    request = Request(files, base, areas=[area.code], control=control)
    desk.save(t("ribbon.share_name", area=area.name), partial(share_workbook, request))


def _annual(desk: Desk) -> None:
    from suikei.studies.annual import annual_workbook
    from suikei.studies.inputs import Request

    files = desk.data()
    area = area_or_all(desk, areas_in(desk, files))
    desk.save(
        t("ribbon.annual_name", area=area.name if area else t("ribbon.whole")),
        partial(annual_workbook, Request(files, areas=[area.code] if area else [])),
    )


def _regions(desk: Desk) -> None:
    from suikei.studies.inputs import Request
    from suikei.studies.regions import areas_with_flows, regions_workbook

    paths = desk.data()
    with desk.working():
        offered = list(areas_with_flows(paths))
    chosen: list[Area] = []
    if len(offered) > 1 and not desk.confirm(t("regions_book.ask_all", count=len(offered))):
        while offered and (not chosen or desk.confirm(t("regions_book.ask_another"))):
            chosen.append(desk.choose(t("regions_book.ask_area"), offered))
            offered.remove(chosen[-1])
    request = Request(paths, areas=[area.code for area in chosen])
    desk.save(t("regions_book.file_name"), partial(regions_workbook, request))


def _trend(desk: Desk) -> None:
    from suikei.studies.inputs import Request
    from suikei.studies.trend import trend_areas, trend_workbook

    paths = desk.data()
    with desk.working():
        areas = trend_areas(paths)
    area = area_or_whole(desk, paths, areas)
    desk.save(
        t("trend.file_name", name=area.name),
        partial(trend_workbook, Request(paths, areas=[area.code])),
    )


BUTTONS = (
    Button(
        "vision", "ribbon.vision_button", _vision, "workbook vision", image="ChartInsert", order=10
    ),
    Button("annual", "ribbon.annual_button", _annual, "workbook annual", order=15),
    Button("share", "ribbon.share_button", _share, "workbook share", order=20),
    Button("regions", "regions_book.button", _regions, "workbook regions", order=60),
    Button("trend", "trend.button", _trend, "workbook trend", order=70),
)
