% follow.lp for `shift-graph`, which has no positions: no shift enters a vertex that was held a step before.
% Reads reach/4, shift/3 and start/2. A new shift can be either one of the pair.
#program grow(k).

% A vertex is held at time 0 if it is a start,
:- reach(k,_,V,1), shift(U,V,1), U != V, start(A,V).

% and later if a shift, perhaps a wait, leads there.
:- reach(k,_,V,T), shift(U,V,T), U != V, shift(W,V,T-1).
:- reach(k,_,V,T), shift(W,V,T), shift(U,V,T+1), U != V.
