# A first experiment: three methods on small generated maps. It needs no outside data.
name: Smoke test
time_limit: 5
memory_limit: 2000

instances:
  - generate: {kind: [empty, random], size: 8, seed: 1}
    ladder: {step: 3, stop: 9}
  - generate: {kind: room, size: 12, seed: 1}
    agents: 4

solvers:
  core:
  iterative: {strategy: iterative}
  cbs: {strategy: cbs}

reduced:
  instances:
    - generate: {kind: random, size: 8, seed: 1}
      ladder: {step: 3, stop: 6}
