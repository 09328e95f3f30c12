% Lets a rules file see the tasks:  #include "tasks.lp".
% Without this line the names below are free for helpers of your own.
%
%   stop(A,I,V)         the I-th stop of agent A is at V; I counts from 1
%   stop(A,I,V,Dwell)   the same, with its dwell time
%   heading(A,H)        A starts facing east, south, west or north
%   closed(V,From,To)   V is closed at these times
%   edge(U,V,D)         the edge from U to V takes D > 1 steps; edge/2 has the steps between its places
%   anywhere(A)         A may end on any vertex
%   takes(A,V)          A ends on V, which is one of the vertices that goal/2 has for it
%
% The helper begins with takes_.

takes_until(A,0)   :- agent(A).
takes_until(A,T)   :- move(A,_,_,T).
takes_until(A,T-1) :- takes_until(A,T), T > 0.
takes(A,V) :- takes_until(A,T), not takes_until(A,T+1), at(A,V,T).
