% The swap conflict for `shift` and `shift-graph`: no two shifts run against each other.
% Reads reach/4 and shift/3.
#program grow(k).

:- reach(k,_,V,T), shift(U,V,T), shift(V,U,T), U != V.
