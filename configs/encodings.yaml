# The six movement encodings for makespan, with conflicts grounded at once or as they occur.
name: The encodings
time_limit: 60
memory_limit: 4000
options: {objective: makespan, strategy: iterative}

instances:
  - generate: {kind: [empty, random, room, maze], size: 16, seed: [1, 2, 3]}
    ladder: {step: 5, stop: 100}
  - generate: {kind: [empty, random, room, maze], size: 32, seed: [1, 2, 3]}
    ladder: {step: 5, stop: 300}

solvers:
  "{encoding}":
    matrix: &encodings
      encoding: [at, move, pass, shift, pass-graph, shift-graph]
  "{encoding} lazy":
    conflicts: lazy
    matrix: *encodings

reduced:
  time_limit: 20
  instances:
    - generate: {kind: [empty, random], size: 10, seed: 1}
      ladder: {step: 10, stop: 70}
    - generate: {kind: [empty, random], size: 20, seed: 1}
      ladder: [5, 10, 20, 40, 60, 80]
  solvers:
    "{encoding}":
      matrix: *encodings
    pass-graph lazy: {encoding: pass-graph, conflicts: lazy}
