# Hard proofs, on one core and on two. These are the rungs of reach.yaml, on the scenarios even-2, that took
# commit 0abe38c from 5 to 20 s. The maps are those of the MovingAI benchmark (Stern et al. 2019).
#
#   aspmapf bench configs/proofs.yaml --data DATA --program other-aspmapf=PATH
name: Hard proofs
time_limit: 30
memory_limit: 4000
include: solvers/other-aspmapf.yaml

instances:
  - {files: $DATA/movingai/Berlin_1_256-even-2.scen, agents: [330, 396]}
  - {files: $DATA/movingai/Boston_0_256-even-2.scen, agents: [132, 191]}
  - {files: $DATA/movingai/brc202d-even-2.scen, agents: [132, 159]}
  - {files: $DATA/movingai/empty-32-32-even-2.scen, agents: 229}
  - {files: $DATA/movingai/empty-48-48-even-2.scen, agents: 396}
  - {files: $DATA/movingai/empty-8-8-even-2.scen, agents: [31, 32]}
  - {files: $DATA/movingai/ht_chantry-even-2.scen, agents: [132, 159]}
  - {files: $DATA/movingai/ht_mansion_n-even-2.scen, agents: [110, 132]}
  - {files: $DATA/movingai/lak303d-even-2.scen, agents: [53, 64]}
  - {files: $DATA/movingai/lt_gallowstemplar_n-even-2.scen, agents: 92}
  - {files: $DATA/movingai/maze-128-128-1-even-2.scen, agents: [10, 12, 15]}
  - {files: $DATA/movingai/maze-128-128-10-even-2.scen, agents: [31, 37, 44]}
  - {files: $DATA/movingai/maze-128-128-2-even-2.scen, agents: [21, 26]}
  - {files: $DATA/movingai/maze-32-32-4-even-2.scen, agents: 44}
  - {files: $DATA/movingai/orz900d-even-2.scen, agents: [64, 77, 92]}
  - {files: $DATA/movingai/ost003d-even-2.scen, agents: 92}
  - {files: $DATA/movingai/Paris_1_256-even-2.scen, agents: 229}
  - {files: $DATA/movingai/random-64-64-20-even-2.scen, agents: 191}
  - {files: $DATA/movingai/room-32-32-4-even-2.scen, agents: 53}
  - {files: $DATA/movingai/room-64-64-16-even-2.scen, agents: 44}
  - {files: $DATA/movingai/room-64-64-8-even-2.scen, agents: 44}
  - {files: $DATA/movingai/w_woundedcoast-even-2.scen, agents: [110, 132]}
  - {files: $DATA/movingai/warehouse-10-20-10-2-1-even-2.scen, agents: [159, 191]}
  - {files: $DATA/movingai/warehouse-10-20-10-2-2-even-2.scen, agents: [396, 470]}
  - {files: $DATA/movingai/warehouse-20-40-10-2-1-even-2.scen, agents: [330, 396]}
  - {files: $DATA/movingai/warehouse-20-40-10-2-2-even-2.scen, agents: 475}

solvers:
  core-1: {threads: 1}
  core-2: {threads: 2}

reduced:
  time_limit: 5
