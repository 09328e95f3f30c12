% A heading, as a state graph: agents move only forward, and a quarter turn takes a step. For any grid.
#include "state-graph.lp".

% The mode is the way that the agent faces. All begin facing east.
way((1,0);(0,1);(-1,0);(0,-1)).
first_mode(A,heading,(1,0)) :- agent(A).

step_event(heading,W,go(W)) :- way(W).
barred(heading,H,go(W)) :- way(H), way(W), H != W.

% While it waits, it keeps its heading or turns left or right.
step_event(heading,wait,wait).
switch(heading,(X,Y),wait,((X,Y);(Y,-X);(-Y,X))) :- way((X,Y)).
