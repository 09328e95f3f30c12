% Gives each agent a goal, under a user's constraints on takes/2, which stand beside this. It has no paths.
% `core` routes its first plan to these goals. If there is no answer at all, there is no plan.
% Reads option(A,V,Delay), which has every goal that agent A can claim, and takes/2 for the other agents.

1 { takes(A,V) : option(A,V,_) } 1 :- option(A,_,_).
:- option(_,V,_), 2 { takes(A,V) : option(A,V,_) }.

#minimize { D,A : takes(A,V), option(A,V,D) }.

% Trying the cheapest goals first gives a good answer or, where that leaves too few, none in time.
{ greedy }.
#heuristic takes(A,V) : option(A,V,D), greedy. [30000-D,true]

#show takes/2.
