format_version: 1
name: Stored
time_limit: 10
instances:
  - files: junction-swap.scen
    ladder: {step: 1}
solvers:
  core:
    matrix:
      objective: [soc, makespan]
