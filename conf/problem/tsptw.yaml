name: tsptw
package: skerry.problems.tsptw

# The speed of travel. It is in km/h for latitude and longitude, and in units an hour for x and y with clock
# times. For x and y without clock times it is 1 by default.
speed: null
# Travel times between the stops, to use instead of a speed: a square table, a [list of
# legs](files.md#costs-between-places), or an array.
matrix: null
# The address of an OSRM server, such as `http://127.0.0.1:5000`, which gives the travel times by road.
roads: null
# The depot, by name or 0-based row. By default it is the stop called depot, or else the first row.
depot: null
# Names the columns whose headers are not recognised, as in `problem.columns.opens=From`.
# `problem.columns.ignore` lists those to leave out.
columns: {}
# The unit of times that are plain numbers: `s`, `min` or `h`. Beside clock times they are minutes by default.
time_unit: null
# The encoding of text files that are not Unicode, such as `cp1251`. By default it is recognised where
# possible.
encoding: null
