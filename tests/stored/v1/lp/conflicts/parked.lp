% Under --at-goal stay only: an agent that has arrived blocks its goal for ever.
% Reads reach/4, at/3, goal/2, dist/2 and late/2.
#program grow(k).

% If A is on B's goal at time T, then B arrives after T.
:- reach(k,A,V,T), goal(B,V), B != A, dist(B,D), T >= D, at(A,V,T), not late(B,T-D+1).
