"""Small tables for the tests of a fleet's readers."""

import math

INF = math.inf
GLOBE = "name,lat,lon,demand\nDepot,50,8,\na,50.1,8,1\nb,50,8.3,1\n"
LEGS = [[0, 11, 21], [12, 0, 24], [22, 25, 0]]


def stops(header, *cells):
    blanks = "," * header.count(",")
    rows = "".join(f"s{row},{row},1,{own}\n" for row, own in enumerate(cells, 1))
    return f"name,x,y,{header}\ndepot,0,0,{blanks}\n{rows}"


def labelled(labels, order=(0, 1, 2), corner="", cell="{}"):
    lines = [[corner, *(labels[at] for at in order)]]
    lines += [[labels[row], *(cell.format(LEGS[row][at]) for at in order)] for row in order]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def listed(header, length=1, time=1):
    names = ["Depot", "a", "b"]
    pairs = [(row, at) for row in range(3) for at in range(3) if row != at]
    rows = (
        f"{names[row]},{names[at]},{LEGS[row][at] * length},{LEGS[row][at] * time}\n" for row, at in pairs
    )
    return f"from,to,{header}\n{''.join(rows)}"


def warnings(problem):
    return "\n".join(problem.describe().warnings)
