% How a path ends, for every encoding with positions but `at`, which says so itself.
% Reads reach/4, goal/2, at/3 and underway/2.
#program grow(k).

% An agent is on its goal at the last time that it is under way.
:- reach(k,A,V,T), goal(A,V), underway(A,T), not underway(A,T+1), not at(A,V,T).

% An agent that is anywhere else has not arrived yet.
:- reach(k,A,V,T), not goal(A,V), at(A,V,T), not underway(A,T+1).
