% Where agents meet only briefly, just a slice of an agent's time is grounded. These rules close its ends.
% Reads entry/4, exit/4, way/4 and late/2. Declares at/3 for the step before a slice.
#program grow(k).

% The agent may come from anywhere, until a later shot grounds the earlier times.
#external at(A,V,T) : entry(k,A,V,T). [free]

% If it is at most D steps late, it ends the slice on a vertex from which that is still possible.
:- exit(k,A,T,D), not late(A,D+1), not at(A,V,T) : way(k,A,D,V).
