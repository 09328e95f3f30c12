# Far more agents than can be solved optimally: how soon the first plan comes, how close the last one is
# to the proven bound, and in how much memory. The report's table of runs gives all three.
name: Scale
time_limit: 60
memory_limit: 2000
success: plan
optima: ladder-optima.csv

instances:
  - files:
      - $DATA/movingai/warehouse-20-40-10-2-2-random-1.scen
      - $DATA/movingai/den520d-random-1.scen
      - $DATA/movingai/Berlin_1_256-random-1.scen
      - $DATA/movingai/brc202d-random-1.scen
    agents: [100, 1000]
  - files: $DATA/movingai/random-32-32-20-random-1.scen
    agents: [100, 400]

solvers:
  core: {threads: 2}

reduced:
  time_limit: 20
