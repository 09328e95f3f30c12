% A heading, as a state graph: agents move only forward, and a quarter turn takes a step. For any grid.
#include "state-graph.lp".

% The mode is the way that the agent faces. All begin facing east.
way((1,0);(0,1);(-1,0);(0,-1)).
first_mode(A,heading,(1,0)) :- agent(A).

event(heading,(X,Y),(X2,Y2),go((X2-X,Y2-Y))) :- edge((X,Y),(X2,Y2)).
barred(heading,H,go(W)) :- way(H), way(W), H != W.

% While it waits, it keeps its heading or turns left or right.
event(heading,V,V,wait) :- vertex(V).
switch(heading,(X,Y),wait,((X,Y);(Y,-X);(-Y,X))) :- way((X,Y)).
