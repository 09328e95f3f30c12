% Movement by positions and edges: pass(A,U,V,T) takes A from U to V, arriving at T. A wait is a loop.
% Reads reach/4, step/2, query/1 and underway/2. Defines pass/4 and at/3.
#program grow(k).

% Positions and edges are chosen.
{ at(A,V,T) } :- reach(k,A,V,T), T > 0.
{ pass(A,U,V,T) } :- reach(k,A,V,T), step(U,V), reach(K,A,U,T-1).

% An edge leads to its end.
:- reach(k,A,V,T), pass(A,U,V,T), not at(A,V,T).

% A later shot adds edges out of old positions, so each query states this rule anew.
#program ask(k).

% An agent that is under way leaves its position by an edge.
:- query(k), at(A,U,T-1), underway(A,T), not pass(A,U,V,T) : step(U,V).
