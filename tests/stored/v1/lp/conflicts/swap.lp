% No two agents trade places along an edge.
% Reads reach/4, step/2 and at/3.
#program grow(k).

% A goes from U to V while B goes from V to U.
:- reach(k,A,V,T), at(A,V,T), at(B,V,T-1), B != A, step(U,V), U != V, at(A,U,T-1), at(B,U,T).
