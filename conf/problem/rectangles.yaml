name: rectangles
package: skerry.problems.rectangles

# `sheets` seeks the fewest or cheapest sheets, `strip` the lowest strip, and `knapsack` the most value on one
# sheet. `auto` is `sheets`, or `strip` where there is no height.
goal: auto
# The width of the sheet or strip, along x. By default it comes from the file. Beside `problem.stock`, a width
# and a height add a sheet that is unlimited and costs 1.
width: null
# The height of the sheet, along y. By default it comes from the file.
height: null
# Whether pieces may turn by 90 degrees. Those that the file locks never do.
rotate: true
# The width of a cut, which is kept between pieces.
kerf: 0
# The distance that is kept free along each edge, including the kerf of the cut that trims it.
margin: 0
# Whether every cut must run from edge to edge, as on a panel saw.
guillotine: false
# What a knapsack maximises: `value`, which is the area where the file gives none, or `area`.
measure: value
# Names the columns whose headers are not recognised, as in `problem.columns.quantity=Nos`.
columns: {}
# For `sheets`, what to cut from: a size such as `2440x1220`, a [stock table](cutting.md#the-stock), or a list
# of those.
stock: null
# The most stages of guillotine cuts, 2 or 3. This turns `problem.guillotine` on. By default there is no
# limit.
stages: null
# With stages, the direction of the first cuts: `horizontal`, `vertical`, or `any` to let each sheet have its
# own.
first_cut: any
# With stages, whether one more cut may trim waste off a single piece.
trimming: true
# The grain of sheets that state none: `width`, `height` or `none`. By default it runs along the longer side.
grain: null
# The side along which the grain runs on pieces that state none: `length`, `width`, `height` or `none`.
piece_grain: null
# The thickness of edge banding whose name does not give it.
band_thickness: null
# Whether the thickness of edge banding is taken off the finished sizes.
deduct_bands: true
# The shortest side of an offcut that is worth keeping. By default it is a tenth of the largest sheet's
# shorter side.
min_offcut: null
# The encoding of text files that are not Unicode, such as `cp1251`. By default it is recognised where
# possible.
encoding: null
