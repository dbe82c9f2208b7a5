name: neural
package: skerry.problems.neural

# The number of hidden units before pruning. Write `[16,8]` for two layers, or `[]` for none.
hidden: 10
# The column to predict, by header or 0-based position. By default it is the one called label, class or
# target, or else the last.
label: null
# A column to leave out, or a list of them.
ignore: null
# A table of test rows with the same columns. By default a fifth of the instance is held back.
test: null
# `connection` or `path` selects `algorithm=paper` with that genome, and `problem.columns.encoding` then
# serves for files. Any other value is the encoding of text files, such as `cp1250`.
encoding: null
# The rounds of back-propagation that train each candidate.
rounds: 100
# The learning rate. By default it is 0.15, or [another](neural-paper.md#what-we-filled-in) for
# `algorithm=paper`.
rate: null
# Hints for reading a table, as in `problem.columns.sheet=NAME` or `problem.columns.decimal=comma`.
columns: {}
