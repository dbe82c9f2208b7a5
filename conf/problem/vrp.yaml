name: vrp
package: skerry.problems.vrp

# A table of vehicle types, or a number of vehicles. For a benchmark file with several types, a number keeps
# its first vehicles. By default there are as many as are needed.
vehicles: null
# The capacity of every vehicle: a number, or one for each kind of load, as in `{weight:900,volume:12}`.
capacity: null
# The depot, by name or 0-based row, or a list of them. By default these are the rows that are marked or
# called depot, or else the first.
depot: null
# Whether vehicles return. With `false`, routes end at their last stop.
closed: true
# The speed of travel, as for a single route. With latitudes it is needed only if there are windows, shifts or
# durations. Beside distances in km or miles, a speed from 5 is per hour. Beside metres, one below 1,000 is in
# km/h.
speed: null
# A table of travel times between the stops, to use instead of a speed. They count as the distances too,
# unless it is a list of legs that has both.
matrix: null
# A table of distances, where they are neither the times nor straight lines. The times come from
# `problem.matrix` or `problem.speed`.
distances: null
# The address of an OSRM server, such as `http://127.0.0.1:5000`, which gives distances and times by road.
roads: null
# How straight distances are rounded: `nearest` to whole numbers, `dimacs` down to one decimal, or `exact`. By
# default it is `nearest` for VRPLIB files without time windows, and `exact` otherwise.
rounding: null
# An earlier plan to start from: `result.json`, `solution.csv`, a `.sol` file, or in Python a result, its
# table or lists of rows.
initial: null
# What it costs to give a stop another vehicle than it has in `problem.initial`.
change_cost: 0
# With `last`, a trip collects its pickups for the depot only after all its deliveries. By default they are
# `mixed`, except in a VRPLIB file of the type VRPB.
pickups: null
# The unit of times that are plain numbers: `s`, `min` or `h`. Beside clock times they are minutes by default.
time_unit: null
# Names the columns whose headers are not recognised, as in `problem.columns.demand=Crates`.
# `problem.columns.ignore` lists those to leave out.
columns: {}
# Does for the table of vehicles what `problem.columns` does for the stops.
vehicle_columns: {}
# The encoding of text files that are not Unicode, such as `cp1251`. By default it is recognised where
# possible.
encoding: null
