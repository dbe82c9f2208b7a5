name: bars
package: skerry.problems.bars

# With `order`, given numbers of pieces are cut from the cheapest stock. With `mix`, given bars are cut to a
# product mix.
goal: order
# The bars to cut from: a length, a [stock table](cutting.md#the-stock), or a list of those. By default they
# come from the file.
stock: null
# The width of a saw cut, which is lost between two pieces. A piece that ends with the bar needs none.
kerf: 0
# The length that is lost at each end of a bar, including the kerf of that cut.
trim: 0
# For a mix, what a length of the wrong product costs, in lengths of scrap.
balance: 1.0
# Names the columns whose headers are not recognised, as in `problem.columns.quantity=Nos`.
columns: {}
# The shortest offcut that is worth keeping. By default it is a tenth of the longest bar.
min_offcut: null
# The encoding of text files that are not Unicode, such as `cp1251`. By default it is recognised where
# possible.
encoding: null
