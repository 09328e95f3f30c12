% Calls in order, as a state graph. For instances/warehouse.scen.
#include "state-graph.lp".

% call(A,I,V): the I-th call of agent A is at V.
call(0,1,(24,9)). call(0,2,(5,3)).
call(1,1,(33,12)).

% The mode is the number of calls made.
first_mode(A,calls(A),0) :- call(A,1,_).
event(calls(A),V,call(I)) :- call(A,I,V).
switch(calls(A),I-1,call(I),I) :- call(A,I,_).
final_mode(calls(A),I) :- call(A,I,_), not call(A,I+1,_).
