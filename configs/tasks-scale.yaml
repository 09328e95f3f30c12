# A plan and a bound for a large fleet with stops and turns.
# The map and scenario are those of the MovingAI benchmark (Stern et al. 2019).
#
#   aspmapf bench configs/tasks-scale.yaml --data DATA
name: Tasks for a large fleet
time_limit: 30
memory_limit: 2000
success: plan

solvers:
  core: {threads: 2}

instances:
  # The scenario's 1,000 rows give each agent its first stop, and the other two are drawn.
  - &fleet
    files: $DATA/movingai/warehouse-20-40-10-2-2-random-1.scen
    agents: 500
    stops: 3
    turns: true

reduced:
  time_limit: 10
  instances:
    - {<<: *fleet, agents: 100}
