# Few agents in corridors one cell wide, where they must wait long for each other. It needs no outside data.
#
#   aspmapf bench configs/corridors.yaml --program cbs=PATH
name: Corridors
time_limit: 10
memory_limit: 2000
include: solvers/cbsh2-rtc.yaml

instances:
  - generate: {kind: maze, size: [9, 15, 31], corridor_width: 1, seed: [1, 2, 3]}
    ladder: {start: 2, step: 1, stop: 20}

solvers:
  core:

reduced:
  time_limit: 3
  instances:
    - generate: {kind: maze, size: [9, 15], corridor_width: 1, seed: 1}
      ladder: {start: 2, step: 1, stop: 20}
