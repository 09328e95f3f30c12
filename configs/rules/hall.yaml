# One agent in the middle of an empty hall, four steps from its goal.
map: {dimensions: [24, 24], obstacles: []}
agents:
  - {name: 0, start: [10, 12], goal: [14, 12]}
