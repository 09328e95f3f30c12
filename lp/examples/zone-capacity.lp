% A zone with a capacity. For instances/warehouse.scen.

% The floor of one stretch of aisle bears a single agent.
zone((28..32,9)).
capacity(1).

% When somebody is in the zone, no more agents than that are.
:- capacity(N), zone(U), at(_,U,T), #count { A : at(A,V,T), zone(V) } > N.
