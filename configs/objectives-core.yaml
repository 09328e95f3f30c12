# The default solver on the instances of the objective study (Švancara, Atzmon, Strauch, Kaminski and
# Schaub 2024).
name: The default solver on the objective study
time_limit: 60
memory_limit: 2000

instances:
  - files: $DATA/objective-study/scenarios/*-1.scen
    ladder: {step: 5, stride: 4}

solvers:
  core:
    matrix:
      objective: [soc, makespan]

reduced:
  time_limit: 15
  instances:
    - files: $DATA/objective-study/scenarios/*08-1.scen
      ladder: {step: 5}
    - files: $DATA/objective-study/scenarios/*16-1.scen
      ladder: {step: 10}
    - files:
        - $DATA/objective-study/scenarios/*24-1.scen
        - $DATA/objective-study/scenarios/*[3-6][0-9]-1.scen
      ladder: {step: 20}
