% The master problem of Lazy CBS, beside objectives/late.lp: who may use each contested place.
% It holds no paths. A propagator searches for them under barred/2 and late/2, and explains each failure.
% Reads contested/3 and pebble/0. Defines barred/2 and may/2.
% A place P is at(V,T) or move(U,V,T), as in at/3 and move/4. Here agents and vertices are numbers.
#program lazy_cbs(k).

% An agent that has collided at a place is either barred from it or may use it.
{ barred(A,P) } :- contested(k,A,P).
may(A,P) :- contested(k,A,P), not barred(A,P).

% No two agents may use one vertex at one time.
:- contested(k,A,at(V,T)), may(A,at(V,T)), may(B,at(V,T)), B != A.

% No two agents may cross one edge in opposite directions at one time.
:- contested(k,A,move(U,V,T)), may(A,move(U,V,T)), may(B,move(V,U,T)), B != A.

% Under pebble motion, no two agents may use one vertex a step apart.
:- contested(k,A,at(V,T)), may(A,at(V,T)), may(B,at(V,(T-1;T+1))), B != A, pebble.
