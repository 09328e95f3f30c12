% No two agents are on one vertex at one time.
% Reads reach/4 and at/3. Each new position is paired with all positions so far.
#program grow(k).

:- reach(k,A,V,T), at(A,V,T), at(B,V,T), B != A.
