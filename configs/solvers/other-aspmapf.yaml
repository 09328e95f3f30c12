# Another installation of aspmapf, such as an earlier release.
solvers:
  other:
    command: [other-aspmapf, solve, "{instance}", --map, "{map}", -k, "{agents}", --threads, "{threads}",
              --time-limit, "{time_limit}", -o, "{plan}.json"]
    cost: 'sum of costs (\d+)'
    optimal: '^optimal'
    unsolvable: '^unsolvable'
    timeout: 'time limit'
    exit_codes: [0, 3, 4]
