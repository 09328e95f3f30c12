# The default solver on the instances of the objective study (Švancara, Atzmon, Strauch, Kaminski and
# Schaub 2024). The report's ladder table sets the agents it reaches beside those that the authors solved.
name: The default solver on the objective study
time_limit: 60
memory_limit: 2000
optima: $DATA/objective-study/optima.csv

instances:
  - files: $DATA/objective-study/scenarios/*-1.scen
    ladder: {step: 5}

solvers:
  core:
    matrix:
      objective: [soc, makespan]

reduced:
  time_limit: 5
  instances:
    - files: $DATA/objective-study/scenarios/*08-1.scen
      ladder: {step: 10}
    - files:
        - $DATA/objective-study/scenarios/*16-1.scen
        - $DATA/objective-study/scenarios/*32-1.scen
        - $DATA/objective-study/scenarios/*64-1.scen
      ladder: [20, 40, 60, 80, 100, 125, 150, 200, 250, 300, 400]
