% Lateness. late(A,D): agent A arrives for good at least D steps after its shortest distance.
% Reads agent/1 and delay/3. Defines late/2.
#program base.

% No agent is early.
late(A,0) :- agent(A).

#program delays(k).

% An agent that is late may be one step later still.
{ late(A,D) } :- delay(k,A,D), late(A,D-1).
