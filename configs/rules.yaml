# A user's own rules on real maps: plain constraints, declared state graphs, costs, and rules of any other kind.
# The maps and scenarios are those of the MovingAI benchmark (Stern et al. 2019).
#
#   aspmapf bench configs/rules.yaml --data DATA
name: Rules at real size
time_limit: 20
memory_limit: 2000
success: plan
optima: rules/optima.csv

solvers:
  core: {threads: 2}

instances:
  # Plain constraints.
  - files: &warehouse $DATA/movingai/warehouse-10-20-10-2-1-random-1.scen
    agents: 1
    rules: [rules/any-order.lp, rules/calls/warehouse-1x1.lp]
  - {files: *warehouse, agents: 30, rules: [rules/any-order.lp, rules/calls/warehouse-30x1.lp]}
  - files: &random $DATA/movingai/random-32-32-20-random-1.scen
    agents: 20
    rules: [rules/any-order.lp, rules/calls/random-32-32-20-20x1.lp]
  - {files: *random, agents: 15, rules: [rules/first-then-second.lp, rules/calls/random-32-32-20-15x2.lp]}
  - {files: rules/hall.yaml, each_rule: [rules/both-corners.lp, rules/goal-opens-late.lp]}
  - {files: *random, agents: 20, rules: rules/goal-closes-later.lp}
  - {files: *warehouse, agents: 300, rules: rules/two-aisles-shut.lp}

  # Declared state graphs.
  - {files: *warehouse, agents: 30, rules: [&calls rules/in-order.lp, rules/calls/warehouse-30x1.lp]}
  - {files: *warehouse, agents: 20, rules: [*calls, rules/calls/warehouse-20x2.lp]}
  - {files: *random, agents: 20, rules: [*calls, rules/calls/random-32-32-20-20x1.lp]}
  - {files: *random, agents: 15, rules: [*calls, rules/calls/random-32-32-20-15x2.lp]}
  - files: &sparse $DATA/movingai/random-32-32-10-random-1.scen
    agents: 30
    rules: [*calls, rules/calls/random-32-32-10-30x2.lp]
  - files: $DATA/movingai/random-64-64-10-random-1.scen
    agents: 40
    rules: [*calls, rules/calls/random-64-64-10-40x2.lp]
  - files: &den $DATA/movingai/den312d-random-1.scen
    agents: 15
    rules: [*calls, rules/calls/den312d-15x2.lp]
  - {files: *random, agents: 30, rules: &heading ../lp/examples/heading.lp}
  - {files: *warehouse, agents: 40, rules: *heading}
  - {files: *den, agents: 20, rules: *heading}
  - {files: *sparse, agents: 15, rules: [*heading, *calls, rules/calls/random-32-32-10-15x1.lp]}

  # A price on each move.
  - {files: *random, agents: 20, rules: ../tests/cases/rules/corpus/action-costs.lp}

  # Rules of every kind, written with no thought of speed.
  - {files: *random, agents: 40, rules: rules/site.lp, each_rule: ../tests/cases/rules/corpus/*.lp}

reduced:
  time_limit: 5
