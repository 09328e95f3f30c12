% No U-turn, as a state graph: nobody moves back the way it came, even after a wait. For any grid.
#include "state-graph.lp".

% The mode is the way of the last move.
way((1,0);(0,1);(-1,0);(0,-1)).
first_mode(A,last,none) :- agent(A).

event(last,(X,Y),(X2,Y2),(X2-X,Y2-Y)) :- edge((X,Y),(X2,Y2)).
switch(last,(none;M),W,W) :- way(M), way(W).
barred(last,(X,Y),(-X,-Y)) :- way((X,Y)).
