% Each agent makes its calls in order, as a state graph. The mode is the number of calls made.
#include "state-graph.lp".

first_mode(A,calls(A),0) :- call(A,1,_).
event(calls(A),V,call(I)) :- call(A,I,V).
switch(calls(A),I-1,call(I),I) :- call(A,I,_).
final_mode(calls(A),I) :- call(A,I,_), not call(A,I+1,_).
