name: rectangles
package: skerry.problems.rectangles
goal: auto # sheets: the fewest; strip: the lowest; knapsack: the most on one sheet; auto: sheets, or strip without a height
width: null # of the sheet or strip, along x; by default the file's
height: null # of the sheet, along y; by default the file's
rotate: true # pieces may turn by 90 degrees, except those that the file locks
kerf: 0 # the width of a cut, kept between pieces
margin: 0 # kept free along each edge
guillotine: false # every cut runs from edge to edge, as on a panel saw
measure: value # what a knapsack maximises: value (the area, where the file gives none) or area
columns: {} # the headers of columns that are not recognised: problem.columns.quantity=Nos
