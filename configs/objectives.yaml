# Makespan against the sum of costs (Švancara, Atzmon, Strauch, Kaminski and Schaub 2024), on the authors'
# instances: one more agent at a time, until the first failure.
name: The objective study
time_limit: 60
memory_limit: 4000

instances:
  - files: $DATA/objective-study/scenarios/*.scen
    ladder: {step: 1}

solvers:
  ASP makespan: {encoding: move, strategy: iterative, objective: makespan}
  ASP iterative: {encoding: move, strategy: iterative}
  ASP jump: {encoding: move, strategy: jump}
  SAT makespan: {backend: sat, encoding: pass, strategy: iterative, objective: makespan}
  SAT iterative: {backend: sat, encoding: pass, strategy: iterative}
  SAT jump: {backend: sat, encoding: pass, strategy: jump}
  CBS makespan: {strategy: cbs, objective: makespan}
  CBS cost: {strategy: cbs}

reduced:
  time_limit: 20
  memory_limit: 2000
  instances:
    - files: $DATA/objective-study/scenarios/empty08-1.scen
      ladder: {step: 10}
    - files:
        - $DATA/objective-study/scenarios/random16-1.scen
        - $DATA/objective-study/scenarios/random32-1.scen
        - $DATA/objective-study/scenarios/empty48-1.scen
      ladder: [5, 10, 20, 30, 40, 60, 80]
