name: nesting
package: skerry.problems.nesting

# `sheets` seeks the cheapest sheets, and `strip` the shortest strip. By default it is `sheets` if a length or
# a stock is given.
goal: null
# The width of the strip or the sheet, along y. By default it comes from the file. A strip without a width
# gets one that makes it about square.
width: null
# The length of the sheet, along x.
length: null
# The sheets to cut from, instead of a width and a length: a size such as `2440x1220`, a table, a drawing of
# offcuts, or a list of those.
stock: null
# The least width of an offcut that is worth keeping. By default it is a tenth of its sheet's shorter side.
min_offcut: null
# The least distance between parts.
spacing: 0
# The distance that is kept free along every edge of the stock, and round an offcut's holes.
margin: 0
# The angles at which parts may lie: `any`, degrees such as `[0,180]`, or either by part, as in
# `{bracket:[0],disc:any}`. By default they come from the file, and are quarter turns for a drawing.
rotations: null
# Whether parts may be turned over. It can be set by part, as in `{bracket:true}`.
mirror: false
# Whether parts may lie in other parts' holes. It can be set by the part with the hole, as in `{tray:false}`.
nest_in_holes: true
# Multiplies the quantities. It is a number, or one by part, as in `{bracket:12}`.
copies: null
# The unit of all sizes: `mm`, `cm`, `m`, `in`, `ft`, `pt` or `px`. By default it is the file's.
units: null
# The unit of a drawing's numbers, whatever its header says. It can be set by file, as in `{bracket:in}`.
drawn_in: null
# How closely a drawing's curves are followed, and the widest gap that is closed between its lines. By default
# it is at most 0.1 mm.
tolerance: null
# The layers of a drawing to cut, such as `[outer,holes]`. The others are marks that move with their part. By
# default their names decide.
layers: null
# The colours of a drawing to cut, as names, hexadecimal digits or DXF colour numbers, such as `[red,0000ff]`.
# The others are marks. By default all are cut.
colours: null
# With `true`, each outermost outline that holds other shapes is a sheet's edge, and is left out. With
# `false`, it is a part. By default the evidence decides.
frame: null
# Whether sheets in a drawing that hold the same parts are views of one sheet, as in OpenDesk's files. If so,
# only the view with the most lines is cut. By default all are cut, with a warning.
views: null
# Names the columns whose headers are not recognised, as in `problem.columns.file=Drawing`.
columns: null
# The encoding of text files that are not Unicode, such as `cp1251`. By default it is recognised where
# possible.
encoding: null
