% A waypoint. For instances/warehouse.scen.

% waypoint(A,V): agent 0 has to pick something up.
waypoint(0,(24,9)).

% It is there at some time.
:- waypoint(A,V), not at(A,V,_).
