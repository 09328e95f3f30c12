% parked.lp for `shift-graph`, which has no positions.
% Reads reach/4, shift/3, goal/2 and underway/2.
#program grow(k).

% If a shift enters an agent's goal from elsewhere at time T, that agent has not arrived before T.
:- reach(k,_,V,T), goal(A,V), shift(U,V,T), U != V, not underway(A,T).
