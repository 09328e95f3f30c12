# Reach: the most agents whose optimal sum of costs is proven in 10 s on one core, on each of the 33 maps of
# the MovingAI benchmark (Stern et al. 2019). Choose one scenario with --only, and the solvers with --solver.
#
#   aspmapf bench configs/reach.yaml --data DATA --only '*-even-1.scen' --solver core
#   aspmapf bench configs/reach.yaml --data DATA --only '*-even-1.scen' \
#       --program other-aspmapf=PATH --program bcp2-mapf=PATH --program cbs=PATH
name: Reach
time_limit: 10
memory_limit: 8000
include: [solvers/other-aspmapf.yaml, solvers/cbsh2-rtc.yaml]

instances:
  - files: $DATA/movingai/*-even-[12].scen
    ladder: &counts {start: 2, factor: 1.2, and_all: true, stride: 4}

solvers:
  core: {threads: 1}
  # Lam and Stuckey 2025, with its default options.
  BCP2:
    command: [bcp2-mapf, "--time-limit={time_limit}", "--agent-limit={agents}", "{instance}"]
    cost: '^Upper bound: +(\d+)'
    lower_bound: '^Lower bound: +(\d+)'
    optimal: '^Status: +Optimal'
    unsolvable: '^Status: +Infeasible'
    timeout: '^Status: +(?:Feasible|Unknown)'

# Six maps of different kinds.
reduced:
  time_limit: 2
  instances:
    - files:
        - $DATA/movingai/empty-16-16-even-1.scen
        - $DATA/movingai/random-32-32-20-even-1.scen
        - $DATA/movingai/room-32-32-4-even-1.scen
        - $DATA/movingai/maze-32-32-2-even-1.scen
        - $DATA/movingai/warehouse-10-20-10-2-1-even-1.scen
        - $DATA/movingai/den520d-even-1.scen
      ladder: *counts
