% What an agent can do in one step.
% Reads vertex/1 and edge/2. Defines step/2.
#program base.

% An agent may move along an edge,
step(U,V) :- edge(U,V).

% or wait where it is.
step(V,V) :- vertex(V).
