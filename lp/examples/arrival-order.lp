% One agent arrives before another. For instances/warehouse.scen.

% before(A,B): agent 1 must have arrived for good before agent 0 does.
before(1,0).

% An agent arrives with its last move, unless it has a dwell time on its goal.
% Under --at-goal stay at/3 never ends, but move/4 does.
arrives(A,T) :- agent(A), T = #max { 0; S : move(A,_,_,S) }.

:- before(A,B), arrives(A,S), arrives(B,T), S >= T.
