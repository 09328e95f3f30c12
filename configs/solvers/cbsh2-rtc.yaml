# Li, Harabor, Stuckey, Ma, Gange and Koenig 2021, with its default options. Its program is named cbs.
solvers:
  CBSH2-RTC:
    command: [cbs, -m, "{map}", -a, "{instance}", -k, "{agents}", -t, "{time_limit}", "--outputPaths={plan}"]
    # It prints a line of figures on a time-out too, so the pattern asks for the word Optimal.
    cost: 'Optimal,(\d+),'
    lower_bound: '(?:Optimal|Timeout),(?:[^,]*,){4}(\d+),'
    timeout: 'Timeout,'
