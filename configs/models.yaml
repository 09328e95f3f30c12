# The four models for the sum of costs, and CBS (Barták and Švancara 2019).
# 175 instances of the paper's kind, from our own seeds: W x W, 20% obstacles, W to 2W agents.
name: The four models
time_limit: 60
memory_limit: 4000

instances:
  - generate: {kind: random, size: 8, density: 0.2, seed: &seeds [1, 2, 3, 4, 5]}
    agents: {start: 8, step: 2, stop: 16}
  - generate: {kind: random, size: 10, density: 0.2, seed: *seeds}
    agents: {start: 10, step: 2, stop: 20}
  - generate: {kind: random, size: 12, density: 0.2, seed: *seeds}
    agents: {start: 12, step: 2, stop: 24}
  - generate: {kind: random, size: 14, density: 0.2, seed: *seeds}
    agents: {start: 14, step: 2, stop: 28}
  - generate: {kind: random, size: 16, density: 0.2, seed: *seeds}
    agents: {start: 16, step: 2, stop: 32}

solvers:
  Model 1: {strategy: iterative, horizons: global}
  Model 2: {strategy: jump, horizons: global}
  Model 1+: {strategy: iterative, horizons: per-agent}
  Model 2+: {strategy: jump, horizons: per-agent}
  CBS: {strategy: cbs}

reduced:
  time_limit: 20
  instances:
    - generate: {kind: random, size: 8, density: 0.2, seed: [1, 2]}
      agents: [8, 12, 16]
    - generate: {kind: random, size: 10, density: 0.2, seed: [1, 2]}
      agents: [10, 14, 20]
    - generate: {kind: random, size: 12, density: 0.2, seed: [1, 2]}
      agents: [12, 18, 24]
    - generate: {kind: random, size: 16, density: 0.2, seed: [1, 2]}
      agents: 16
