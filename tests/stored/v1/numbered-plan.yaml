statistics:
  cost: 7
  makespan: 4
  runtime: 0.352
schedule:
  cart:
    - v: "0"
      t: 0
    - v: "1"
      t: 1
    - v: "3"
      t: 2
    - v: "1"
      t: 3
    - v: "2"
      t: 4
  tug:
    - v: "2"
      t: 0
    - v: "2"
      t: 1
    - v: "1"
      t: 2
    - v: "0"
      t: 3
