% No U-turn, as a state graph: nobody moves back the way it came, even after a wait. For any grid.
#include "state-graph.lp".

% The mode is the way of the last move.
way((1,0);(0,1);(-1,0);(0,-1)).
first_mode(A,last,none) :- agent(A).

step_event(last,W,W) :- way(W).
switch(last,(none;M),W,W) :- way(M), way(W).
barred(last,(X,Y),(-X,-Y)) :- way((X,Y)).
