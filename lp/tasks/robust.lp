% Under --robust K: no agent enters a vertex that another held in the K steps before. It is a conflict.
% Reads reach/4, at/3 and robust_steps/1. A new position can be either one of the pair.

#program grow(k).

:- reach(k,A,V,T), at(A,V,T), robust_steps(K), S = T-K..T+K, S != T, at(B,V,S), B != A.
