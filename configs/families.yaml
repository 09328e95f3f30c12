# The solver families, for the sum of costs, on MovingAI maps (Stern et al. 2019). All are this project's
# own implementations, so their times are not those of their authors' programs.
name: Solver families
time_limit: 20
memory_limit: 2000
optima: ladder-optima.csv

instances:
  - files: $DATA/movingai/empty-8-8-random-[12].scen
    ladder: {step: 4}
  - files:
      - $DATA/movingai/room-32-32-4-random-[12].scen
      - $DATA/movingai/maze-32-32-2-random-[12].scen
    ladder: {step: 5}
  - files:
      - $DATA/movingai/empty-16-16-random-[12].scen
      - $DATA/movingai/random-32-32-20-random-[12].scen
      - $DATA/movingai/den312d-random-[12].scen
    ladder: {step: 10}
  - files:
      - $DATA/movingai/warehouse-10-20-10-2-1-random-[12].scen
      - $DATA/movingai/den520d-random-[12].scen
    ladder: {step: 20}

solvers:
  core:
  iterative: {strategy: iterative}
  MDD-SAT: {backend: sat, encoding: pass}
  SMT-CBS: {backend: sat, encoding: pass, conflicts: lazy}
  CBS: {strategy: cbs}
  Lazy CBS: {strategy: lazy-cbs}
  BCP: {strategy: bcp}

reduced:
  time_limit: 5
  instances:
    - files: $DATA/movingai/empty-8-8-random-1.scen
      ladder: {step: 8}
    - files: $DATA/movingai/maze-32-32-2-random-1.scen
      ladder: {step: 5}
    - files:
        - $DATA/movingai/random-32-32-20-random-1.scen
        - $DATA/movingai/den312d-random-1.scen
      ladder: {step: 10}
    - files: $DATA/movingai/warehouse-10-20-10-2-1-random-1.scen
      ladder: {step: 20}
