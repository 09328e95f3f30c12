roadmap:
  undirected: true
  edges: [[0, 1], [1, 2], [1, 3]]
agents:
  - {name: cart, start: 0, goal: 2}
  - {name: tug, start: 2, goal: 0}
