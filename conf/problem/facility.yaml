name: facility
package: skerry.problems.facility

# With `none`, capacities are ignored. With `split`, sites may share a customer, and with `single` they may
# not.
capacity: none
# The file's format, where it is not recognised: `orlib`, `ufllib`, `holmberg`, `tables` or `matrix`.
format: auto
# The table of sites, when `instance` is the table of customers.
sites: null
# Opens exactly this many sites. Fixed costs may then be left out.
count: null
# Opens at most this many sites. Fixed costs may then be left out.
max_count: null
# A site that must be open, or a list of them, by name or 0-based row.
open: null
# A site that must stay shut, or a list of them, by name or 0-based row.
shut: null
# One fixed cost for every site, in place of the file's.
fixed_cost: null
# One capacity for every site, in place of the file's.
site_capacity: null
# The cost of a unit of demand over a unit of distance, by default 1. When it is set, a matrix is taken to
# hold distances.
rate: null
# How straight distances are rounded: `exact`, to the `nearest` whole number, or down with `floor`, as
# published benchmarks do.
rounding: exact
# The address of an OSRM server, such as `http://127.0.0.1:5000`, which gives the kilometres by road.
roads: null
# Names the columns whose headers are not recognised, as in `problem.columns.demand=Pallets`.
# `problem.columns.ignore` lists those to leave out.
columns: {}
# Does for the table of sites what `problem.columns` does for the customers, as in
# `problem.site_columns.sheet=Depots`.
site_columns: {}
# How many generations of `algorithm=ga`, or draws of `algorithm=approximation`, may pass without gain before
# the run ends.
patience: null
# The encoding of text files that are not Unicode, such as `cp1251`. By default it is recognised where
# possible.
encoding: null
