% Movement by shifts alone (shifts.lp), in one time-expanded graph for all agents: reach/4 names the agent
% `all`. aspmapf/methods/connectivity_propagator.py demands that shifts connect each start to its goal
% at the time of arrives/3. Such chains never branch or merge, so no two agents meet on a vertex.
% Reads reach/4, shift/3 and underway/2. Defines arrives/3.
#program grow(k).

% At most one shift enters a vertex.
:- reach(k,_,V,T), 2 { shift(U,V,T) }.

#program ask(k).

% An agent arrives for good at the last time that it is under way.
arrives(k,A,T) :- underway(A,T), not underway(A,T+1).
