% New paths for a few agents on a pruned subgraph, while the others keep theirs. `core` solves this again and
% again to mend and improve a plan under rules that its searches cannot follow. No bound rests on it.
% The user's rules and the conflicts stand beside it, rewritten to derive broken/2, blamed/3 and owes/3.
% Reads free/1, and a free agent's states in window/4, on/3, next/3 and final/2. Also reads yielding/2, step/2,
% the agents, chooses/1, claims/1, weight/2, last/1, others_end/1, strict/1, and the switches parks/0, moves/0 and makespan/0.
% Defines at/3, seen/3, moved/4, reach/4 and late/2 for the free agents.
#program base.

state(A,S,F..L) :- window(A,S,F,L).
place(A,V,T) :- state(A,S,T), on(A,S,V).
reach(k,A,V,T) :- place(A,V,T).

% A free agent is in one state at each time up to its arrival,
underway(A,0) :- free(A).
{ underway(A,T) } :- state(A,_,T), underway(A,T-1).
1 { in(A,S,T) : state(A,S,T) } 1 :- underway(A,T).
at(A,V,T) :- in(A,S,T), on(A,S,V).

% and a step joins each to the one before and the one after.
:- in(A,S,T), T > 0, not in(A,R,T-1) : next(A,R,S), state(A,R,T-1).
:- in(A,R,T), underway(A,T+1), not in(A,S,T+1) : next(A,R,S), state(A,S,T+1).

% It arrives as soon as it stays in a final state. No two claim one goal.
arrives(A,T) :- underway(A,T), not underway(A,T+1).
:- arrives(A,T), not in(A,S,T) : final(A,S).
:- arrives(A,T), final(A,S), on(A,S,V), in(A,S,T-1), at(A,V,T).
goal(A,V) :- chooses(A), arrives(A,T), final(A,S), on(A,S,V), in(A,S,T).
:- chooses(A), claims(A), goal(A,V), goal(B,V), claims(B), B != A.
late(A,T-D) :- underway(A,T), dist(A,D), T >= D.

% An agent that will be routed out of the way afterwards has no path here.
% It pays for the time that its goal is in use.
{ late(A,D) } :- yielding(A,Most), D = 1..Most.
:- yielding(A,_), late(A,D), D > 1, not late(A,D-1).
#minimize { W,late,A,D : yielding(A,_), late(A,D), weight(A,W), not makespan }.

% What the user's rules see.
seen(A,V,T) :- place(A,V,T), at(A,V,T).
seen(A,V,T) :- parks, free(A), goal(A,V), last(L), T = 1..L, not underway(A,T).
moved(A,U,V,T) :- moves, place(A,V,T), at(A,V,T), padded_step(U,V,0,0,0,0), U != V, at(A,U,T-1).
padded_step(U,V,0,0,0,0) :- step(U,V).  % for speed alone: see aspmapf/asp/joins.py

% Break as few rules as possible, and then collide with as few agents. A strict kind is never broken.
#minimize { 1@2,Instance : broken(rule,Instance) }.
#minimize { 1@1,A : blamed(conflict,_,A) }.
:- strict(Kind), broken(Kind,_).

% Then the objective, the user's own costs, and no dawdling.
#minimize { W,step,A,T : underway(A,T), weight(A,W), not makespan }.
#minimize { 1,step,T : underway(_,T), makespan, others_end(E), T > E }.
#minimize { W@L,owed,X : owes(L,W,X) }.
#minimize { 1@-1000000,A,T : underway(A,T), makespan }.

#show path(A,V,T) : place(A,V,T), at(A,V,T).
#show blamed/3.
