# Beside each problem's example: settings under which it needs other kernels.
# `skerry --compile` compiles them too, and `scripts/kernels` records a recipe for each.
bars:
  - {problem.goal: mix}
centres:
  - {instance: "uniform:100", problem.count: 4, problem.capacity: 1000000}
facility:
  - {problem.capacity: split, problem.site_capacity: 1000000}
  - {problem.capacity: single, problem.site_capacity: 1000000}
nesting:
  - {problem.width: 1000, problem.length: 1000}
rectangles:
  - {problem.goal: sheets}
  - {problem.goal: strip}
  - {problem.goal: knapsack}
  - {problem.stock: [2000x2000, 1000x1000]}
vrp:
  - instance: {x: [0, 1, 2], y: [0, 1, 0], demand: [0, 1, 1]}
    problem.vehicles: {name: [van], count: [2], capacity: [2], max stops: [1]}
  - instance: {name: [depot, a, b], x: [0, 1, 2], y: [0, 1, 0], pickup: [0, 1, 0], deliver to: ["", b, ""]}
