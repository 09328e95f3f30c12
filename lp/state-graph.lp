% Lets a rules file give agents a memory, such as a heading or the calls made:  #include "state-graph.lp".
% The memory is in one of a few *modes*, and *events* switch it. aspmapf routes agents over vertices and modes
% together, which is fast. The rules below say what a declaration means, and every plan is checked by them.
%
%   first_mode(A,K,M)   agent A has the memory K, which begins in mode M
%   event(K,V,E)        being on V is an event E for K: at time 0, after a move and after a wait
%   event(K,U,V,E)      so is a step from U to V; a wait has U = V
%   step_event(K,W,E)   so is every step of a kind W: wait, move, or a move by (DX,DY) on a grid
%   switch(K,M,E,N)     E takes K from mode M to mode N; with several N the solver chooses
%   barred(K,M,E)       E must not happen in mode M
%   final_mode(K,M)     the agent may arrive in mode M; with no such fact, in any mode
%
% Defines mode(A,K,M,T): after step T the memory can be in mode M; T = -1 is before the start.
% The helpers all begin with mode_.
#defined first_mode/3. #defined event/3. #defined event/4. #defined step_event/3.
#defined switch/4. #defined barred/3. #defined final_mode/2.

mode_owner(A,K) :- first_mode(A,K,_), agent(A).

% A memory runs until the agent arrives, which is with its last move.
mode_time(A,0) :- mode_owner(A,_).
mode_time(A,T) :- mode_owner(A,_), move(A,_,_,T).
mode_time(A,T-1) :- mode_time(A,T), T > 0.

mode_event(A,K,E,T) :- mode_owner(A,K), mode_time(A,T), at(A,V,T), event(K,V,E).
mode_event(A,K,E,T) :- mode_owner(A,K), mode_time(A,T), at(A,U,T-1), at(A,V,T), event(K,U,V,E).
mode_event(A,K,E,T) :- mode_owner(A,K), mode_time(A,T), T > 0, not move(A,_,_,T), step_event(K,wait,E).
mode_event(A,K,E,T) :- mode_owner(A,K), move(A,_,_,T), step_event(K,move,E).
mode_event(A,K,E,T) :- mode_owner(A,K), move(A,(X,Y),(X2,Y2),T), step_event(K,(X2-X,Y2-Y),E).

% A mode stays unless an event switches it. It ends where an event is barred.
mode(A,K,M,-1) :- first_mode(A,K,M), agent(A).
mode(A,K,M,T) :- mode(A,K,M,T-1), mode_time(A,T), not mode_event(A,K,_,T).
mode(A,K,N,T) :- mode_allows(A,K,M,T), mode_event(A,K,E,T), switch(K,M,E,N).
mode(A,K,M,T) :- mode_allows(A,K,M,T), not mode_event(A,K,E,T) : switch(K,M,E,_).
mode_allows(A,K,M,T) :- mode(A,K,M,T-1), mode_event(A,K,_,T), not mode_event(A,K,E,T) : barred(K,M,E).

mode_at_arrival(A,K,M) :- mode_time(A,T), not mode_time(A,T+1), mode(A,K,M,T).
mode_is_final(A,K) :- mode_at_arrival(A,K,M), final_mode(K,M).
mode_is_final(A,K) :- mode_at_arrival(A,K,_), not final_mode(K,_).
:- mode_owner(A,K), not mode_is_final(A,K).
