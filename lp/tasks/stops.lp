% Stops: an agent is on each of its stops in order, and stays for the dwell time.
% Reads stop(A,I,V,Dwell), where I counts from 1. Declares a memory, as ../state-graph.lp describes.

% The mode is to(I) on the way to stop I, and dwell(I,N) on it, with N steps still to stay.
first_mode(A,stops(A),to(1)) :- stop(A,1,_,_).
final_mode(stops(A),to(I+1)) :- stop(A,I,_,_), not stop(A,I+1,_,_).

% The mode once stop I has begun, and once it has ended. The next may begin at once.
begun(A,I,dwell(I,D)) :- stop(A,I,_,D), D > 0.
begun(A,I,M)          :- stop(A,I,_,0), ended(A,I,M).
ended(A,I,M)          :- stop(A,I,V,_), stop(A,I+1,V,_), begun(A,I+1,M).
ended(A,I,to(I+1))    :- stop(A,I,V,_), not stop(A,I+1,V,_).

% Each time on the stop counts,
event(stops(A),V,on(V))                        :- stop(A,_,V,_).
switch(stops(A),to(I),on(V),M)                 :- stop(A,I,V,_), begun(A,I,M).
switch(stops(A),dwell(I,N),on(V),dwell(I,N-1)) :- stop(A,I,V,D), N = 2..D.
switch(stops(A),dwell(I,1),on(V),M)            :- stop(A,I,V,D), D > 0, ended(A,I,M).

% and an agent that leaves too soon has to begin the stop anew.
step_event(stops(A),move,leave)         :- stop(A,_,_,D), D > 0.
switch(stops(A),dwell(I,N),leave,to(I)) :- stop(A,I,_,D), N = 1..D.
