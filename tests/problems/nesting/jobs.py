"""Small random jobs that mix all the options and input features of nesting."""

import json
import math
import random
from dataclasses import dataclass
from xml.sax.saxutils import escape

import shapely
from shapely import affinity

from tests.problems.cutting import jobs
from tests.problems.cutting.jobs import NO_MATERIAL, Stock

QUARTER_TURNS = [0, 90, 180, 270]
ANGLES = [[0], [0, 180], QUARTER_TURNS, [90], [0, 30, 225.5], "any"]
UNIT_CODES = {"in": 1, "mm": 4, "cm": 5, "m": 6}
REBATE = "rebate 3mm"
PAGE = 100
"""The side of an SVG's page, in steps."""


@dataclass
class Part:
    name: str
    shape: shapely.Polygon
    quantity: int = 1
    rotations: list | str = "any"
    may_mirror: bool = False
    material: tuple = NO_MATERIAL
    is_disc: bool = False
    is_box: bool = False
    label: str = ""
    lends_holes: bool = True
    rebate: shapely.Polygon | None = None
    """It crosses the part's edge."""


def draw_job(seed):
    rng = random.Random(seed)
    job = jobs.new_job("nesting", rng)
    job.goal = rng.choice(["strip", "sheets"])
    job.source = rng.choice(["python", "json", "table", "table", "folder"])
    job.is_drawn = job.source in ("table", "folder")
    job.unit = rng.choice([*jobs.MILLIMETRES] if job.is_drawn else [None, *jobs.MILLIMETRES])
    job.step = rng.choice([1, 1, 0.5, 10] if job.unit else [1, 0.001, 1000])
    job.spacing = job.step * rng.choice([0, 0, 0.25, 1])
    job.margin = job.step * rng.choice([0, 0, 0.5, 1])
    job.materials = [NO_MATERIAL]
    if job.goal == "sheets" and job.source != "folder":
        job.materials = jobs.draw_materials(rng)
    job.set(spacing=job.spacing, margin=job.margin, units=job.unit, goal=rng.choice([None, job.goal]))
    if job.goal == "strip" and rng.random() < 0.3:
        job.settings["algorithm"] = "order_ga"
        jobs.draw_classic_ga(job, rng, ["pmx", "ox", "cx", "edge"], ["swap", "insertion", "inversion"])
    for number in range(rng.randint(1, 3)):
        job.pieces.append(_draw_part(job, rng, f"p{number}"))
    _draw_stock(job, rng)
    if job.is_drawn:
        _write_drawings(job, rng)
    else:
        _write_items(job, rng)
    _draw_overrides(job, rng)
    return job


def _draw_shape(rng, kind):
    length = rng.randint(3, 8)
    width = rng.randint(3, 8)
    if kind == "star":
        angles = [2 * math.pi * corner / 7 for corner in range(7)]
        radii = [rng.uniform(1, 4) for _ in angles]
        corners = [(4 + r * math.cos(a), 4 + r * math.sin(a)) for r, a in zip(radii, angles, strict=True)]
        return shapely.Polygon([(round(x, 2), round(y, 2)) for x, y in corners])
    box = shapely.box(0, 0, length, width)
    return {
        "box": box,
        "speck": shapely.box(0, 0, 0.25, 0.25),
        "sliver": shapely.box(0, 0, 2 * length, 0.125),
        "triangle": shapely.Polygon([(0, 0), (length, 0), (rng.randint(0, 8), width)]),
        "ell": box - shapely.box(1, 1, length, width),
        "frame": box - shapely.box(1, 1, length - 1, width - 1),
        "disc": shapely.Point(4, 4).buffer(length / 2, 64),
    }[kind]


def _draw_part(job, rng, name):
    kinds = ["box", "box", "speck", "sliver", "triangle", "ell", "frame", "star"]
    kind = rng.choice([*kinds, "disc"] if job.is_drawn else kinds)
    shape = _draw_shape(rng, kind)
    if kind != "box":
        shape = affinity.translate(shape, rng.choice([0, 5, 70]), rng.choice([0, 20]))
    part = Part(name, affinity.scale(shape, job.step, job.step, origin=(0, 0)), is_disc=kind == "disc")
    part.material = rng.choice(job.materials)
    part.rotations = QUARTER_TURNS
    if job.source != "folder":
        part.quantity = rng.choice([0, *[1, 2, 3] * 5])
        part.rotations = rng.choice(ANGLES)
    part.is_box = kind == "box"
    return part


def _draw_sizes(job, rng, least):
    return tuple(round(job.step * rng.randint(least, 18) + 2 * job.margin, 9) for _ in range(2))


def _draw_stock(job, rng):
    length, width = _draw_sizes(job, rng, 7)
    if job.goal == "strip":
        job.stock = [Stock((math.inf, width if rng.random() < 0.85 else None))]
        job.set(width=job.stock[0].sizes[1])
        return
    if rng.random() < 0.4:
        job.set(min_offcut=job.step * rng.randint(0, 4))
    if rng.random() < 0.3:
        job.stock = [Stock((length, width))]
        job.set(length=length, width=width)
        return
    rows = []
    for number in range(rng.randint(1, 4)):
        stock = jobs.draw_supply(rng, _draw_sizes(job, rng, 3 if number else 9), job.materials)
        row = {"name": f"s{number}", "length": stock.sizes[0], "width": stock.sizes[1], "file": ""}
        if job.unit and rng.random() < 0.3:
            _make_irregular(stock, rng)
            job.files[f"offcut{number}.dxf"] = _dxf(job.unit, 1, _outlines(stock.outline))
            row |= {"length": "", "width": "", "file": f"offcut{number}.dxf"}
        rows.append(row | jobs.supply_cells(stock))
        job.stock.append(stock)
    job.files["stock.csv"] = jobs.table(rows, "utf-8-sig")
    job.set(stock="stock.csv")


def _make_irregular(stock, rng):
    length, width = stock.sizes
    corner = shapely.box(length / 2, width / 2, length, width)
    hole = shapely.box(length / 4, width / 4, length / 2, width / 2)
    stock.outline = shapely.box(0, 0, length, width) - rng.choice([corner, hole])
    if stock.quantity is None:
        stock.quantity = 1


def _write_items(job, rng):
    items = []
    for part in job.pieces:
        rings = [ring.coords[:] for ring in shapely.get_rings(part.shape)]
        shape = {"type": "polygon", "data": {"outer": rings[0], "inner": rings[1:]}}
        item = {"name": part.name, "shape": part.shape if job.source == "python" else shape}
        item |= {"demand": part.quantity} | jobs.material_cells(part.material)
        if part.rotations != "any":
            item["allowed_orientations"] = part.rotations
        items.append(item)
    job.instance = {"items": items}
    if job.goal == "strip" and job.option("width") and rng.random() < 0.5:
        job.instance["strip_height"] = job.settings.pop("problem.width")
    if job.source == "json":
        job.files["order.json"] = json.dumps(job.instance).encode()
        job.instance = "order.json"


def _outlines(shape, pen="cut"):
    return [("ring", pen, ring.coords[:-1]) for ring in shapely.get_rings(shape)]


def _entities(job, rng, part):
    """Each is a kind, a pen and points. The second point of a circle is on it."""
    entities = _outlines(part.shape)
    if part.is_disc:
        entities = [("circle", "cut", [part.shape.centroid.coords[0], part.shape.exterior.coords[0]])]
    inside = part.shape.representative_point()
    if job.option("layers") or job.option("colours"):
        entities += _outlines(inside.buffer(inside.distance(part.shape.boundary) / 2, 1), "notes")
    if job.option("frame"):
        entities += _outlines(part.shape.envelope.buffer(job.step, join_style="mitre"))
    if part.is_box and rng.random() < 0.5:
        part.rebate = shapely.box(-job.step / 2, job.step, job.step, 2 * job.step)
        entities += _outlines(part.rebate, REBATE)
    if rng.random() < 0.5:
        part.label = rng.choice(["a^b", "x^", "door 🚪", "50%%c", "Tür"])
        entities.append((part.label, "cut", inside.coords[:]))
    return entities


def _dxf(unit, scale, entities):
    tags = [0, "SECTION", 2, "HEADER", 9, "$ACADVER", 1, "AC1015", 9, "$INSUNITS", 70, UNIT_CODES[unit]]
    tags += [0, "ENDSEC", 0, "SECTION", 2, "ENTITIES"]
    stored = {
        "a^b": "a^ b",
        "x^": "x^ ",
        "door 🚪": r"door \U+D83D\U+DEAA",
        "50%%c": "50%%%%%%c",
        "Tür": r"T\U+00FCr",
    }
    for kind, pen, points in entities:
        style = [100, "AcDbEntity", 8, pen, 62, 1 if pen == "cut" else 5]
        places = [[10, scale * x, 20, scale * y] for x, y in points]
        if kind == "ring":
            tags += [0, "LWPOLYLINE", *style, 100, "AcDbPolyline", 90, len(points), 70, 1]
            tags += [tag for place in places for tag in place]
        elif kind == "circle":
            tags += [0, "CIRCLE", *style, 100, "AcDbCircle", *places[0], 40, scale * math.dist(*points)]
        else:
            tags += [0, "TEXT", *style, 100, "AcDbText", *places[0], 40, scale * 0.01, 1, stored[kind]]
    return "".join(f"{tag}\n" for tag in [*tags, 0, "ENDSEC", 0, "EOF"]).encode()


def _svg(job, entities):
    side = PAGE * job.step
    size = f"{side * float(jobs.MILLIMETRES[job.unit])}mm"
    shapes = []
    for kind, pen, points in entities:
        x, y = points[0]
        corners = " ".join(f"{x},{side - y}" for x, y in points)
        shape = f'<text x="{x}" y="{side - y}" font-size="0.01" fill="red">{escape(kind)}</text>'
        if kind == "ring":
            shape = f'<polygon points="{corners}"/>'
        elif kind == "circle":
            shape = f'<circle cx="{x}" cy="{side - y}" r="{math.dist(*points)}"/>'
        layer = f'inkscape:groupmode="layer" inkscape:label="{pen}"'
        shapes.append(f'<g {layer} fill="none" stroke="{"red" if pen == "cut" else "blue"}">{shape}</g>')
    names = 'xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
    page = f'width="{size}" height="{size}" viewBox="0 0 {side} {side}"'
    return f"<svg {names} {page}>{''.join(shapes)}</svg>".encode()


def _write_drawings(job, rng):
    job.set(**rng.choice([{}, {}, {"layers": ["cut"]}, {"colours": ["red"]}]))
    job.set(
        frame=rng.choice([None, False, True]), tolerance=rng.choice([None, job.step / 20, job.step / 100])
    )
    job.set(views=rng.choice([None, False, True]))
    rows = []
    for part in job.pieces:
        row = {"name": part.name, "file": "", "length": "", "width": "", "quantity": part.quantity}
        if job.source == "table" and part.is_box and rows:
            row |= {"length": part.shape.bounds[2], "width": part.shape.bounds[3]}
        else:
            row["file"] = _write_drawing(job, rng, part)
        angles = "any" if part.rotations == "any" else " ".join(map(str, part.rotations))
        row |= {"rotations": angles, "grain": "", "mirror": ""} | jobs.material_cells(part.material)
        if part.rotations == [0, 180]:
            row |= {"rotations": "", "grain": "yes"}
        elif part.rotations == [90]:
            row["rotations"] = "90 450"
        if job.source == "table" and rng.random() < 0.3:
            part.may_mirror = True
            row["mirror"] = "yes"
        rows.append(row)
    job.instance = "parts"
    if job.source == "table":
        jobs.add_order_table(job, rng, rows)


def _write_drawing(job, rng, part):
    entities = _entities(job, rng, part)
    if rng.random() < 0.4:
        job.files[f"parts/{part.name}.svg"] = _svg(job, entities)
        # An SVG's origin is the top of its page.
        part.shape = affinity.translate(part.shape, 0, -PAGE * job.step)
        part.rebate = part.rebate and affinity.translate(part.rebate, 0, -PAGE * job.step)
        return f"parts/{part.name}.svg"
    unit = rng.choice([*UNIT_CODES])
    scale = float(jobs.MILLIMETRES[job.unit] / jobs.MILLIMETRES[unit])
    if rng.random() < 0.3:
        job.set(drawn_in=job.option("drawn_in", {}) | {part.name: unit})
        unit = rng.choice([*UNIT_CODES])
    job.files[f"parts/{part.name}.dxf"] = _dxf(unit, scale, entities)
    return f"parts/{part.name}.dxf"


def _draw_overrides(job, rng):
    """Each is set for all the parts, or for one by its name."""
    values = {"rotations": rng.choice(ANGLES), "mirror": True, "copies": 2, "nest_in_holes": False}
    for key, value in values.items():
        if rng.random() < 0.7:
            continue
        chosen = rng.choice([job.pieces, job.pieces[:1]])
        job.set(**{key: value if chosen is job.pieces else {chosen[0].name: value}})
        for part in chosen:
            if key == "rotations":
                part.rotations = value
            elif key == "mirror":
                part.may_mirror = True
            elif key == "nest_in_holes":
                part.lends_holes = False
            else:
                part.quantity *= value
