"""Three places in every format and notation that mapping programs use."""

import io
import json
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

from skerry import InputError
from skerry.problems.files.formats.geographic.geojson import feature
from skerry.problems.files.formats.geographic.gpx import GpxRoute, write_gpx

PLACES = [("Åby", 59.125, 17.875, 3), ("R&D <2>", -33.5125, -70.25, 4), ("007", 1.0625, 103.75, 5)]


def each(template, between=""):
    return between.join(
        template.format(
            name=name, xml=name.replace("&", "&amp;").replace("<", "&lt;"), lat=lat, lon=lon, demand=demand
        )
        for name, lat, lon, demand in PLACES
    )


def point(name, lat, lon, demand):
    geometry = {"type": "Point", "coordinates": [lon, lat, 12]}
    return {"type": "Feature", "geometry": geometry, "properties": {"x": 0, "name": name, "demand": demand}}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", **members, "features": features})


def gpx(content):
    return (
        f'<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1" xmlns:ogr="o">{content}</gpx>'
    )


def zipped(name, content):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def geoparquet():
    names, north, east, demand = zip(*PLACES, strict=True)
    geometry = shapely.to_wkb(shapely.points(east, north)).tolist()
    pq.write_table(pa.table({"name": names, "demand": demand, "geometry": geometry}), data := io.BytesIO())
    return data.getvalue()


POINTS = [point(*place) for place in PLACES]
WAYPOINTS = each(
    '<wpt lat="{lat}" lon="{lon}"><ele>9</ele><name>{xml}</name><link><type>text/html</type></link>'
    "<extensions><ogr:demand>{demand}</ogr:demand></extensions></wpt>\n"
)
PLACEMARKS = each(
    '<Placemark><name>{xml}</name><ExtendedData><Data name="demand"><value>{demand}</value></Data>'
    "</ExtendedData><Point><coordinates>\n {lon},{lat},0 </coordinates></Point></Placemark>\n"
)
GEOJSON, GPX = collection(*POINTS), gpx(WAYPOINTS)
KML = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><name>Shops</name>{PLACEMARKS}</Folder></kml>'
WKT = "WKT,name,demand\n" + each('"POINT ({lon} {lat})",{name},{demand}\n')
FORMATS = {
    "GeoJSON": GEOJSON,
    "GeoJSON in UTF-16": GEOJSON.encode("utf-16"),
    "GeoJSON lines": "\n".join(map(json.dumps, POINTS)),
    "GPX": GPX,
    "GPX in Latin-1": GPX.replace("?>", ' encoding="ISO-8859-1"?>').encode("latin-1"),
    "GPX route": gpx(
        f"<rte><name>r</name>{(WAYPOINTS + WAYPOINTS.splitlines()[0]).replace('wpt', 'rtept')}</rte>"
    ),
    "KML": KML,
    "KML with a schema": KML.replace("<Data", "<SimpleData")
    .replace("<value>", "")
    .replace("</value></", "</Simple"),
    "KMZ": zipped("doc.kml", KML),
    "WKT": WKT,
    "EWKT": "name;geom;demand\n" + each('{name};"SRID=4326;Point Z({lon} {lat} 0)";{demand}\n'),
    "bare WKT": each("{name}\tMULTIPOINT (({lon} {lat}))\t{demand}\n"),
    "WKB": "name,demand,geom\n"
    + "".join(f"{name},{demand},{shapely.Point(lon, lat).wkb_hex}\n" for name, lat, lon, demand in PLACES),
    "GeoParquet": geoparquet(),
    "pairs": "Shop,Location,demand\n" + each('{name},"({lat}, {lon})",{demand}\n'),
    "pairs, east first": "Shop,lon_lat,demand\n" + each('{name},"{lon},{lat}",{demand}\n'),
    "GTFS": "stop_name,stop_lat,stop_lon,demand\n" + each("{name},{lat},{lon},{demand}\n"),
    "Russian": "Имя;Широта;Долгота;demand\n" + each("{name};{lat};{lon};{demand}\n").replace(".", ","),
    "minutes": "name,lat,lon,demand\nÅby,59°7'30\"N,17°52'30\"E,3\n"
    "R&D <2>,S 33° 30.75′,70.25 W,4\n007,1.0625,103.75°,5",
}


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_same_places_to_every_problem(loaded, cities, form):
    names, north, east, demand = map(list, zip(*PLACES, strict=True))
    tour, warnings = cities(FORMATS[form], ignore=["demand"])
    assert (tour.metric, tour.names, warnings) == ("great_circle", names, "")
    np.testing.assert_allclose(tour.points.T, [north, east], rtol=1e-14)
    centres, facility = (loaded(FORMATS[form], name, count=1).instance for name in ("centres", "facility"))
    assert centres.demand.tolist() == facility.demand.tolist() == demand
    np.testing.assert_allclose(
        [centres.coordinates.T, facility.costs.sites.T], [[east, north]] * 2, rtol=1e-14
    )


LINE = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}}
TRACK = '<trk><trkseg><trkpt lat="1" lon="2"/><trkpt lat="3" lon="4"/></trkseg></trk>'
FAR = [point("a", 5e6, 4e5, 1), point("b", 5.1e6, 4e5, 1)]


@pytest.mark.parametrize(
    ("content", "size", "metric", "warning"),
    [
        (
            collection(*POINTS, LINE, {**LINE, "geometry": None}),
            3,
            "great_circle",
            "not 1 line, 1 unlocated feature",
        ),
        (gpx(WAYPOINTS + TRACK), 3, "great_circle", "not 2 track points"),
        (gpx(TRACK), 2, "great_circle", "its 2 track points are the places"),
        (
            KML.replace("<Folder>", "<Folder><Placemark><address>Elm St</address></Placemark>"),
            3,
            "great_circle",
            "1 unlocated",
        ),
        (collection(*FAR, crs={"properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}), 2, "euclidean", ""),
        (collection(*FAR, crs={"properties": {"name": "EPSG:3857"}}), 2, "euclidean", "Mercator"),
        ("wkt\nPOINT (400000 5000000)\nPOINT (400100 5000000)", 2, "euclidean", ""),
        ("POINT (3 4)\nPOINT (5 6)", 2, "great_circle", "taken as longitude and latitude"),
        ("NAME,POINT_X,POINT_Y\na,433240,5103120\nb,432640,5100720", 2, "euclidean", ""),
        (
            "X,Y\n17.9306,59.4353\n17.9463,59.3413\n18.0616,59.4319",
            3,
            "euclidean",
            "longitude=0 problem.columns.latitude=1",
        ),
        ("lat,lon\n59,17\n0,0\n58,18\n57,12", 4, "great_circle", "place 2 has latitude and longitude 0"),
    ],
)
def test_what_is_left_out_or_assumed_is_told(cities, content, size, metric, warning):
    instance, warnings = cities(content)
    assert (instance.size, instance.metric) == (size, metric)
    assert warning in warnings and bool(warning) == bool(warnings)


def test_the_user_can_put_wkt_points_in_a_plane(cities):
    instance, warnings = cities("WKT\nPOINT (3 4)\nPOINT (5 6)", x="WKT", y="WKT")
    assert (instance.metric, instance.points.tolist(), warnings) == ("euclidean", [[3, 4], [5, 6]], "")


REFUSED = [
    (collection(LINE), "holds 1 line and no points"),
    (collection(point("a", 120, 30, 1)), "feature 1: latitude is 120"),
    (GEOJSON.replace("17.875", "null"), "feature 1: a point needs two numbers"),
    (GEOJSON[:-9], "not valid JSON"),
    (f"// stops\n{GEOJSON}", "line 1: is not valid JSON"),
    (f"```json\n{GEOJSON}\n```", "line 1: is not valid JSON"),
    (GPX.replace(' lon="-70.25"', ""), "line 3: a point needs two coordinates"),
    (GPX[:-9], "not valid XML"),
    (WKT.replace("POINT (-70.25 -33.5125)", "LINESTRING (0 0, 1 1)"), "line 3: WKT is 'LINESTRING"),
    ("MULTIPOINT ((17.93 59.43), (17.94 59.34))", "must be a single point"),
    (WKT.replace("-33.5125", "-93"), "line 3: WKT has latitude -93"),
    ("name,lat,lon\na,59°70'N,1", "line 2: latitude is .* must be an angle"),
    ("name,lat,lon\na,59°E,1°N", "line 2: latitude is"),
    ("from_lat,from_lon,to_lat,to_lon\n1,2,3,4", "problem.columns.x"),
    ('<!DOCTYPE gpx [<!ENTITY a "aa">]><gpx><wpt>&a;</wpt></gpx>', "declares XML entities"),
    (gpx("<a>" * 200 + " " * 70_000 + "</a>" * 200), "nested more than 100"),
    (gpx(f'<wpt lat="{"1" * 2**21}"/>'), "longer than 1 MB"),
    (gpx("".join(f"<a{number}/>" for number in range(20_000))), "kinds of tag"),
    ("M48\n; drill\nMETRIC\nT1C0.800\n%\nT1\nX4.5Y11.5\nM30", "an Excellon drill file, which is not read"),
    ("G04 top*\n%FSLAX46Y46*%\nX1Y1D03*", "a Gerber file"),
    ("G21\nG90\nG0 X1.5 Y2\nG1 Z-1", "G-code"),
    ("  0\nSECTION\n  2\nENTITIES\n", "a DXF drawing"),
    ("c roads\np sp 2 1\na 1 2 5", "a DIMACS graph"),
    (" 3 3 1\n 1 2 58\n 2 3 16\n 3 1 30\n", "an OR-Library p-median graph"),
    ('<!DOCTYPE html>\n<html lang="en"><body></body></html>', "a web page"),
    ('<?xml version="1.0"?><osm><node lat="1" lon="2"/></osm>', "OpenStreetMap"),
    ('{"code": "Ok", "routes": [[0]]}', "JSON with the keys code, routes"),
    (b"\0\0\x27\x0a" + bytes(96), "an ESRI shapefile"),
    (zipped("shops.shp", "x"), "a zipped ESRI shapefile"),
    (b"SQLite format 3\0" + bytes(99), "GeoPackage"),
    (b"%PDF-1.7\n1 0 obj", "a PDF"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_faults_and_other_formats_are_named(loaded, content, message):
    for problem, options in (("tsp", {}), ("centres", {"count": 1}), ("facility", {"count": 1})):
        with pytest.raises(InputError, match=message):
            loaded(content, problem, **options)


CAPPED = """
import resource, sys, psutil
from skerry import InputError
from skerry.problems.files.opening import read_grid
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 2**25,) * 2)
for path in sys.argv[1:]:
    try:
        read_grid(path)
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_oversized_xml_is_refused_within_32_mb(tmp_path):
    with (tmp_path / "a.gpx").open("wb") as file:
        file.write(GPX.encode())
        file.truncate(150 * 2**20)
    (tmp_path / "b.kmz").write_bytes(zipped("doc.kml", KML + " " * 2**26))
    command = [sys.executable, "-c", CAPPED, tmp_path / "a.gpx", tmp_path / "b.kmz"]
    assert subprocess.run(command, capture_output=True, text=True).stdout.count("more than 64 MB") == 2


@pytest.mark.parametrize(
    ("places", "parts"),
    [
        ([(0, 170), (30, -160)], [[[170, 0], [180, 10]], [[-180, 10], [-160, 30]]]),
        ([(30, 200), (0, 170)], [[[-160, 30], [-180, 10]], [[180, 10], [170, 0]]]),
        ([(5, 180), (9, -180)], [[[180, 5], [180, 5]], [[-180, 5], [-180, 9]]]),
    ],
)
def test_lines_are_cut_at_the_antimeridian(places, parts):
    assert feature("LineString", places, {})["geometry"] == {"type": "MultiLineString", "coordinates": parts}


def test_gpx_keeps_names_as_text_and_angles_in_range(tmp_path):
    places, names = np.array([[1e-7, 180], [-5, 350.5], [1e-7, 180]]), ["</name>&", "\x01é", "</name>&"]
    write_gpx(tmp_path / "a.gpx", [GpxRoute("<b>", places, names)])
    *waypoints, route = ElementTree.parse(tmp_path / "a.gpx").getroot()
    assert (len(waypoints), route[0].text) == (2, "<b>")
    assert [(each.get("lat"), each.get("lon"), each[0].text) for each in route[1:3]] == [
        ("0.0000001", "-180", "</name>&"),
        ("-5", "-9.5", "\ufffdé"),
    ]
