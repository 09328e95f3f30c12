# The measure of speed: the optimal sum of costs for more and more agents, until the first failure.
# The maps and scenarios are those of the MovingAI benchmark (Stern et al. 2019).
#
#   aspmapf bench configs/ladder.yaml --data DATA --program cbs=PATH
name: The ladder
time_limit: 20
memory_limit: 2000
optima: ladder-optima.csv
include: solvers/cbsh2-rtc.yaml

instances:
  - files: $DATA/movingai/empty-8-8-random-[12].scen
    ladder: {step: 4}
  - files:
      - $DATA/movingai/room-32-32-4-random-[12].scen
      - $DATA/movingai/maze-32-32-2-random-[12].scen
      - $DATA/movingai/room-64-64-8-random-[12].scen
    ladder: {step: 5}
  - files:
      - $DATA/movingai/empty-16-16-random-[12].scen
      - $DATA/movingai/random-32-32-10-random-[12].scen
      - $DATA/movingai/random-32-32-20-random-[12].scen
      - $DATA/movingai/den312d-random-[12].scen
      - $DATA/movingai/ost003d-random-[12].scen
    ladder: {step: 10}
  - files:
      - $DATA/movingai/empty-32-32-random-[12].scen
      - $DATA/movingai/random-64-64-10-random-[12].scen
      - $DATA/movingai/warehouse-10-20-10-2-1-random-[12].scen
      - $DATA/movingai/den520d-random-[12].scen
    ladder: {step: 20}
  - files: $DATA/movingai/Berlin_1_256-random-[12].scen
    ladder: {step: 30}

solvers:
  core-1: {threads: 1}
  core-2: {threads: 2}

# Every second rung of eight scenarios.
reduced:
  time_limit: 5
  instances:
    - files: $DATA/movingai/empty-8-8-random-1.scen
      ladder: {step: 8}
    - files:
        - $DATA/movingai/room-32-32-4-random-1.scen
        - $DATA/movingai/maze-32-32-2-random-1.scen
      ladder: {step: 10}
    - files:
        - $DATA/movingai/random-32-32-20-random-1.scen
        - $DATA/movingai/den312d-random-1.scen
      ladder: {step: 20}
    - files:
        - $DATA/movingai/random-64-64-10-random-1.scen
        - $DATA/movingai/warehouse-10-20-10-2-1-random-1.scen
        - $DATA/movingai/den520d-random-1.scen
      ladder: {step: 40}
