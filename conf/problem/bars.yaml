name: bars
package: skerry.problems.bars
goal: order # order: cut given counts from the cheapest stock; mix: cut given bars to a product mix
stock: null # a length, a list of lengths, or a table with length, quantity and price
kerf: 0 # the width of a saw cut
trim: 0 # lost at each end of a bar
balance: 1.0 # for a mix: what a length of the wrong product costs, in lengths of scrap
columns: {} # the headers of columns that are not recognised: problem.columns.quantity=Nos
