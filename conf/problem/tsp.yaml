name: tsp
package: skerry.problems.tsp

# Whether the route returns to its start. `false` asks for an open path.
closed: true
# The first city, by name or 0-based row.
start: null
# The last city of an open path, by name or 0-based row.
end: null
# How distances are measured: `euclidean`, `manhattan`, `chebyshev`, `great_circle` or `matrix`. By default
# the file decides.
metric: null
# The address of an OSRM server, such as `http://127.0.0.1:5000`, which gives the kilometres by road.
roads: null
# A tour to start from: a TSPLIB tour, an earlier `solution.csv` or `result.json`, or in Python a result.
initial: null
# Names the columns whose headers are not recognised, as in `problem.columns.x=East`.
# `problem.columns.ignore` lists those to leave out.
columns: {}
# The encoding of text files that are not Unicode, such as `cp1251`. By default it is recognised where
# possible.
encoding: null
