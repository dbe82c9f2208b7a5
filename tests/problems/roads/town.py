"""A made-up town, and a server on loopback that answers for it as OSRM does.

Its streets lead east or west first, and then north or south. North is uphill, and so longer and slower.
The sea begins north of `COAST`, and there is an island east of `STRAIT`.
"""

import itertools
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np

COAST = 43.9
STRAIT = 7.9


def places(count, seed=0):
    """A table of latitudes and longitudes."""
    points = (np.random.default_rng(seed).random((count, 2)) / 10 + [43.7, 7.4]).round(5)
    names = ["depot", *(f"stop {row}" for row in range(1, count))]
    return {"name": names, "lat": points[:, 0].tolist(), "lon": points[:, 1].tolist()}


def points_of(table):
    return list(zip(table["lat"], table["lon"], strict=True))


def snapped(point):
    return min(point[0], COAST), point[1]


def metres(origin, target, detour=1.0):
    north, east = np.subtract(snapped(target), snapped(origin)).tolist()
    if (origin[1] > STRAIT) != (target[1] > STRAIT):
        return None
    return round(detour * (80_000 * abs(east) + 111_000 * max(1.5 * north, -north)), 1)


def seconds(origin, target, detour=1.0):
    length = metres(origin, target, detour)
    return length and round(length / 8 + 20, 1)


def corner(origin, target):
    return snapped(origin)[0], snapped(target)[1]


def matrix(measure, points):
    return np.array([[measure(origin, target) for target in points] for origin in points], float)


class Server:
    def __init__(self):
        self.most_places = 200
        self.detour = 1.0
        self.mishaps = []
        """What the next requests get: a status, headers and a body, or a function of the handler."""
        self.requests = []
        self.pairs = 0
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.town = self
        self.address = f"http://127.0.0.1:{self._http.server_port}"
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()

    def stop(self):
        self._http.shutdown()
        self._http.server_close()

    def answer(self, path):
        parts = urlsplit(path)
        *_, service, _, _, written = parts.path.split("/")
        points = [tuple(map(float, place.split(",")))[::-1] for place in written.split(";")]
        options = {key: value for key, (value,) in parse_qs(parts.query).items()}
        if len(points) < 2:
            return {"code": "InvalidOptions", "message": "Number of coordinates needs to be at least two."}
        if len(points) > self.most_places:
            return {"code": "TooBig", "message": "Too many coordinates"}
        return self._table(points, options) if service == "table" else self._route(points)

    def _table(self, points, options):
        origins, targets = (
            [points[int(number)] for number in options[key].split(";")] for key in ("sources", "destinations")
        )
        self.pairs += len(origins) * len(targets)
        return {
            "code": "Ok",
            "distances": [[metres(a, b, self.detour) for b in targets] for a in origins],
            "durations": [[seconds(a, b, self.detour) for b in targets] for a in origins],
            "sources": list(map(_waypoint, origins)),
            "destinations": list(map(_waypoint, targets)),
        }

    def _route(self, points):
        line = [snapped(points[0])]
        for origin, target in itertools.pairwise(points):
            if metres(origin, target) is None:
                return {"code": "NoRoute", "message": "Impossible route between points"}
            line += [corner(origin, target), snapped(target)]
        geometry = {"type": "LineString", "coordinates": [point[::-1] for point in line]}
        return {"code": "Ok", "routes": [{"geometry": geometry}], "waypoints": list(map(_waypoint, points))}


def _waypoint(point):
    return {"location": snapped(point)[::-1], "distance": 111_000 * (point[0] - snapped(point)[0])}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        town = self.server.town
        town.requests.append(self)
        mishap = town.mishaps.pop(0) if town.mishaps else None
        if callable(mishap):
            mishap(self)
        elif mishap:
            self.reply(*mishap)
        else:
            answer = town.answer(self.path)
            self.reply(200 if answer["code"] == "Ok" else 400, {}, json.dumps(answer))

    def reply(self, status, headers, body):
        self.send_response(status)
        for name, value in {"Content-Length": len(body.encode()), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *words):
        pass
