% Movement, written backwards: a position needs a predecessor. So a later shot can add
% positions without changing any rule that is grounded already.
% Reads reach/4, step/2, start/2, goal/2, dist/2 and late/2. Defines at/3.
%
% An agent may seem to hold several positions at once. That does no harm: extra positions
% only add conflicts, and its path is read by walking back from the goal.
#program grow(k).

% An agent begins on its start.
at(A,V,0) :- reach(k,A,V,0), start(A,V).

% It can be where one step leads from where it was. Time only runs forward, so `not not` changes
% no answer; it spares the grounder a recursion through all earlier shots.
{ at(A,V,T) } :- reach(k,A,V,T), step(U,V), reach(K,A,U,T-1), not not at(A,U,T-1).

% An agent that is exactly T-D steps late is on its goal at time T.
:- reach(k,A,V,T), goal(A,V), dist(A,D), late(A,T-D), not late(A,T-D+1), not at(A,V,T).
