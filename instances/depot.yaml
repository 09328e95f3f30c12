# A roadmap with coordinates: two loading bays and two racks, joined by a single lane with one lay-by.
roadmap:
  undirected: true
  allow_wait_actions: true
  vertices:
    bay1: [0, 0]
    bay2: [0, 2]
    gate: [1, 1]
    lane1: [2.5, 1]
    lane2: [4, 1]
    layby: [4, 2.4]
    lane3: [5.5, 1]
    hall: [7, 1]
    rack1: [8, 0]
    rack2: [8, 2]
  edges:
    - [bay1, gate]
    - [bay2, gate]
    - [gate, lane1]
    - [lane1, lane2]
    - [lane2, layby]
    - [lane2, lane3]
    - [lane3, hall]
    - [hall, rack1]
    - [hall, rack2]
agents:
  - {name: cart, start: bay1, goal: rack2}
  - {name: fork, start: bay2, goal: rack1}
  - {name: tug, start: rack1, goal: bay2}
