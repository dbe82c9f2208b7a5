name: custom
package: skerry.problems.custom
file: null  # a Python file that defines `genome` and `cost`; without one, a small knapsack
