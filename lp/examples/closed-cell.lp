% A cell closed for a time. For instances/warehouse.scen.

% closed(V,From,To): a crossing is being cleaned.
closed((21,6),0,11).

% Nobody is there meanwhile, not even an agent that has arrived.
:- closed(V,From,To), at(_,V,T), From <= T, T <= To.
