% Movement as an action theory: agents choose moves, and positions are their effects.
% Reads reach/4, step/2, query/1 and underway/2. Defines move/4 and at/3.
#program grow(k).

% An agent may move along an edge, arriving at time T,
{ move(A,U,V,T) } :- reach(k,A,V,T), step(U,V), U != V, reach(K,A,U,T-1).

% if it is there.
:- reach(k,A,V,T), move(A,U,V,T), not at(A,U,T-1).

% The move's effect.
at(A,V,T) :- reach(k,A,V,T), move(A,U,V,T).

% An agent may stay where it is.
{ at(A,V,T) } :- reach(k,A,V,T), step(V,V), reach(K,A,V,T-1), not not at(A,V,T-1).

% A later shot adds moves out of old positions, so each query states these two rules anew.
#program ask(k).

% At most one move leaves a position.
:- query(k), at(A,U,T-1), 2 { move(A,U,V,T) }.

% Inertia: without a move, an agent that is under way does stay.
:- query(k), at(A,U,T-1), underway(A,T), not at(A,U,T), not move(A,U,V,T) : step(U,V).
