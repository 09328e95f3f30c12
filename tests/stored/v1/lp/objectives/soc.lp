% The sum of costs: each agent pays its weight for every step before its last arrival.
% Reads agent/1, delay/3 and late/2. Defines weight/2 and penalty/3.
#program base.

% All agents count the same.
weight(A,1) :- agent(A).

#program delays(k).

% The steps of its shortest distance are paid in any plan; each step of lateness adds a penalty.
penalty(A,D,W) :- delay(k,A,D), late(A,D), weight(A,W).
