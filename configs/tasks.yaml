# Stops, goal assignment, turns and robust plans on real maps, each to be solved optimally.
# The maps and scenarios are those of the MovingAI benchmark (Stern et al. 2019).
#
#   aspmapf bench configs/tasks.yaml --data DATA
name: Tasks at real size
time_limit: 20
memory_limit: 2000
optima: tasks/optima.csv

solvers:
  core: {threads: 2}

instances:
  # Any agent may take any goal.
  - {files: &sparse $DATA/movingai/random-32-32-10-random-1.scen, agents: 100, assign: true}
  - {files: &warehouse $DATA/movingai/warehouse-10-20-10-2-1-random-1.scen, agents: 60, assign: true}

  # Stops, which are the goals of the scenario's later rows.
  - {files: &wide $DATA/movingai/random-64-64-10-random-1.scen, agents: [40, 60], stops: 2}
  - {files: *wide, agents: 40, stops: 3}
  - {files: *warehouse, agents: 30, stops: 1}
  - {files: *warehouse, agents: 20, stops: 2}
  - {files: &random $DATA/movingai/random-32-32-20-random-1.scen, agents: 20, stops: 1}
  - {files: *random, agents: 15, stops: 2}
  - {files: *sparse, agents: 30, stops: 2}
  - {files: &den $DATA/movingai/den312d-random-1.scen, agents: 15, stops: 2}

  # A quarter turn takes a step.
  - {files: *random, agents: [30, 45], turns: true}
  - {files: *warehouse, agents: 40, turns: true}
  - {files: *den, agents: 20, turns: true}
  - {files: *sparse, agents: 15, stops: 1, turns: true}

  # Any agent may fall two steps behind.
  - {files: *random, agents: 30, robust: 2}

reduced:
  time_limit: 5
