# The end of a shift in a small warehouse. Pickers fetch from a shelf, drop off at a bench, and go to charge.
#
#   aspmapf solve instances/shift.yaml
#   aspmapf solve instances/shift.yaml --turns      # now the headings count, and a quarter turn takes a step
#
#      x 0 1 2 3 4 5 6 7 8 9 10 11 12
#   y 0  C . . . . . . . . . .  .  .      C  charger
#     1  . . . # # # . # # # .  .  P      P  packing bench
#     2  C . . . . . . ~ ~ ~ .  .  .      #  shelf
#     3  . . . # # # . # # # .  .  .      ~  being mopped until step 12
#     4  C . . . . . . . . . .  .  .
#     5  . . . # # # . # # # .  .  P
#     6  C . . . . . . . . . .  .  .
map:
  dimensions: [13, 7]
  obstacles: [
    [3, 1], [4, 1], [5, 1], [7, 1], [8, 1], [9, 1],
    [3, 3], [4, 3], [5, 3], [7, 3], [8, 3], [9, 3],
    [3, 5], [4, 5], [5, 5], [7, 5], [8, 5], [9, 5],
  ]

closed:
  - {at: [7, 2], from: 0, to: 12}
  - {at: [8, 2], from: 0, to: 12}
  - {at: [9, 2], from: 0, to: 12}

agents:
  # The pickers. A pick takes two steps and a drop-off one. Any charger will do, and the solver chooses.
  - name: ada
    start: [1, 0]
    stops: [{at: [4, 0], dwell: 2}, {at: [12, 1], dwell: 1}]
    potentialGoals: &chargers [[0, 0], [0, 2], [0, 4], [0, 6]]
  - name: bolt
    start: [1, 2]
    stops: [{at: [8, 2], dwell: 2}, {at: [12, 1], dwell: 1}]    # its shelf is in the wet aisle
    potentialGoals: *chargers
  - name: cog
    start: [11, 4]
    heading: west
    stops: [{at: [8, 6], dwell: 2}, {at: [12, 5], dwell: 1}]
    potentialGoals: *chargers

  # The tug takes a pallet across the hall, and the forklift restocks a shelf on its way.
  - {name: tug, start: [12, 3], heading: west, goal: [1, 3]}
  - name: forklift
    start: [2, 6]
    heading: north
    stops: [{at: [4, 4], dwell: 3}]
    goal: [12, 3]

  # The scanner only has to pass two shelves, in this order.
  - name: scanner
    start: [6, 0]
    heading: south
    stops: [[4, 2], [4, 6]]
    goal: [2, 6]

  # The mop has finished and goes to charge. The spare has no job, and only has to keep out of the way.
  - {name: mop, start: [10, 2], heading: south, potentialGoals: *chargers}
  - {name: spare, start: [6, 4], heading: north, potentialGoals: []}
