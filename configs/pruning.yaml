# Graph pruning for makespan (Husár, Švancara, Obermeier, Barták and Schaub 2022), on maps of the
# paper's kinds from our own seeds. Two of the methods promise no optimum, so any plan is a success.
name: Graph pruning
time_limit: 300
memory_limit: 8000
success: plan
options: {objective: makespan, strategy: iterative, encoding: move}

instances:
  - generate:
      kind: [empty, maze, random, room]
      size: [32, 64, 128]
      scenario: [random, crossing]
      seed: 1
    ladder: {step: 5, stop: 300}

solvers:
  "{prune}":
    matrix:
      prune: [none, prune-and-cut, makespan-add, combined]

reduced:
  time_limit: 20
  memory_limit: 2000
  instances:
    - generate: {kind: [empty, maze, random, room], size: 32, scenario: [random, crossing], seed: 1}
      ladder: [5, 10, 20, 30, 40, 60]
