% The questions of `iterative` and `jump`: is there a plan in which each agent keeps to its horizon?
% Reads dist/2, delay/3, late/2 and allowed/3. Defines underway/2 and query/1.
#program base.

% An agent is under way up to and including its last arrival: for its shortest distance,
underway(A,0..D) :- dist(A,D).

#program delays(k).

% and for each step that it is late.
underway(A,D+X) :- delay(k,A,X), dist(A,D), late(A,X).

#program ask(k).

% Question k is in force while query(k) is assumed, and ends all earlier ones.
{ query(k) }.
:- query(K), K < k.

% No agent is later than the question allows.
:- query(k), allowed(k,A,D), late(A,D+1).
