name: centres
package: skerry.problems.centres

# How many centres to place. It is required, except that the built-in example has 2.
count: null
# The cost of a unit of demand besides its distance, which does not move the centres. By default it is 0, but
# 1 in the built-in example.
handling: null
# The demand that a centre can serve, or a list with one for each centre, which sets the count too. By default
# there is no limit.
capacity: null
# Names the columns whose headers are not recognised, as in `problem.columns.demand=Pallets`.
# `problem.columns.ignore` lists those to leave out.
columns: {}
# The encoding of text files that are not Unicode, such as `cp1251`. By default it is recognised where
# possible.
encoding: null
