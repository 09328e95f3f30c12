# Any agent may take any goal: the default solver against CBS-TA (Hönig et al. 2018),
# as libMultiRobotPlanning has it. The maps and scenarios are those of the MovingAI benchmark (Stern et al. 2019).
#
#   aspmapf bench configs/assignment.yaml --data DATA --program cbs_ta=PATH
name: Goal assignment
time_limit: 20
memory_limit: 4000

instances:
  - files:
      - $DATA/movingai/random-32-32-10-random-[12].scen
      - $DATA/movingai/random-32-32-20-random-[12].scen
      - $DATA/movingai/warehouse-10-20-10-2-1-random-[12].scen
    ladder: [10, 20, 30, 40, 50, 60, 80, 100, 120, 160, 200, 250, 300, 400]
    assign: true

solvers:
  core: {threads: 1}
  CBS-TA:
    command: [cbs_ta, -i, "{instance}", -o, "{plan}.yaml"]
    reads: yaml
    assign: true

reduced:
  time_limit: 2
