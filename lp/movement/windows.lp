% The positions of `iterative` and `jump`, which come as a time window per agent and vertex.
% Reads window/5, pending/4, step/2, closed/2, query/1 and at/3. Defines reach/4 and padded_step/6.
#program grow(k).

% This shot adds the positions of A on V from time F to time L.
reach(k,A,V,F..L) :- window(k,A,V,F,L).

% A predecessor that a later shot may add, say on a wider subgraph, is false until then. Rules about
% its successors can name it now, as a position of shot 0, and never have to change.
reach(0,A,V,T) :- pending(k,A,V,T).
#external at(A,V,T) : pending(k,A,V,T).

% For speed alone: as the rules are loaded, step/2 in their bodies becomes this copy (aspmapf/methods/staging.py).
padded_step(U,V,0,0,0,0) :- step(U,V).

#program ask(k).

% Nobody is on a vertex that an earlier subgraph had and this one lacks.
:- query(k), closed(k,V), at(A,V,T).
