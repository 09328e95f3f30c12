% Movement as connectivity: each agent chooses edges of its own time-expanded graph, and they must connect
% its start to its goal (arrival.lp). Stray edges and positions do no harm.
% Reads reach/4, step/2 and start/2. Defines pass/4 and at/3.
#program grow(k).

% Edges are chosen freely, loops included.
{ pass(A,U,V,T) } :- reach(k,A,V,T), step(U,V), reach(K,A,U,T-1).

% The positions that they connect to the start. `not not` is there for the grounder, as in at.lp.
at(A,V,0) :- reach(k,A,V,0), start(A,V).
at(A,V,T) :- reach(k,A,V,T), pass(A,U,V,T), not not at(A,U,T-1).
