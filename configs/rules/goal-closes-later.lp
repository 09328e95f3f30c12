% The goal of agent 0 has to be clear for three steps, long after all have arrived.
:- goal(0,V), at(_,V,400..402).
