% Under --motion pebble only: no agent enters a vertex that another held a step before.
% Reads reach/4 and at/3. A new position can be either one of the pair.
#program grow(k).

% A follows B,
:- reach(k,A,V,T), at(A,V,T), at(B,V,T-1), B != A.

% or B follows A.
:- reach(k,A,V,T), at(A,V,T), at(B,V,T+1), B != A.
