% Under --turns: an agent moves only forward, and a quarter turn takes a step.
% Reads heading(A,H). Declares a memory, as ../state-graph.lp describes.

way(east,(1,0)). way(south,(0,1)). way(west,(-1,0)). way(north,(0,-1)).

% The mode is the way that the agent faces. It may end facing any way.
first_mode(A,heading,H) :- heading(A,H).

% It moves in no other direction.
step_event(heading,W,go(H)) :- way(H,W).
barred(heading,H,go(G))     :- way(H,_), way(G,_), G != H.

% While it waits, it keeps its heading, or turns left or right.
step_event(heading,wait,wait).
switch(heading,H,wait,H) :- way(H,_).
switch(heading,H,wait,G) :- way(H,(X,Y)), way(G,((Y,-X);(-Y,X))).
