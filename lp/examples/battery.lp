% A battery, as a state graph. For instances/warehouse.scen.
#include "state-graph.lp".

#const full = 24.
charger((9,6);(21,6);(33,6);(15,12);(27,12)).

% The mode is the number of moves left.
first_mode(A,battery,full) :- agent(A).

step_event(battery,move,drive).
switch(battery,N,drive,N-1) :- N = 1..full.
barred(battery,0,drive).

% A wait on a charger fills it.
event(battery,V,V,charge) :- charger(V).
switch(battery,0..full,charge,full).
