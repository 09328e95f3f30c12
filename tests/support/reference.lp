% MAPF in one shot, with exact at/3 and move/4, for a user's rules to stand beside. It shares nothing with lp/.
% Reads the instance, the constant `horizon` and the switches that reference.py gives as facts.
% Every other name starts with ref__, which leaves a user's helpers alone.

ref__step(U,V) :- edge(U,V), ref__may(go).
ref__step(V,V) :- vertex(V), ref__may(wait).

% ref__on/3 is a path up to its arrival, chosen below or given as facts.
ref__on(A,V,0) :- start(A,V).
:- ref__on(A,V,T), T > 0, not ref__on(A,U,T-1) : ref__step(U,V).
ref__arrives(A,T) :- ref__underway(A,T), not ref__underway(A,T+1).
:- ref__arrives(A,T), goal(A,V), not ref__on(A,V,T).
:- ref__arrives(A,T), goal(A,V), ref__on(A,V,T-1).

% What a rule sees.
move(A,U,V,T) :- ref__on(A,U,T-1), edge(U,V), U != V, ref__on(A,V,T).
at(A,V,T) :- ref__on(A,V,T).
at(A,V,T) :- ref__parks, goal(A,V), T = 1..horizon, not ref__underway(A,T).

:- ref__conflict(vertex), ref__on(A,V,T), ref__on(B,V,T), A < B.
:- ref__conflict(swap), move(A,U,V,T), move(B,V,U,T), A < B.
:- ref__conflict(follow), ref__on(A,V,T), ref__on(B,V,T-1), A != B.
:- ref__conflict(parked), ref__on(A,V,T), goal(B,V), A != B, not ref__underway(B,T+1).

#program ref__search(ref__limit).

ref__underway(A,0) :- agent(A).
{ ref__underway(A,T) } :- ref__underway(A,T-1), T <= ref__limit.
1 { ref__on(A,V,T) : vertex(V) } 1 :- ref__underway(A,T), T > 0.

% Implied, but it lets the solver reason forward too.
:- ref__on(A,U,T-1), ref__underway(A,T), not ref__on(A,V,T) : ref__step(U,V).

#minimize { 1,ref__step,A,T : ref__underway(A,T), T > 0, ref__objective(soc);
            1,ref__step,T : ref__underway(A,T), T > 0, ref__objective(makespan) }.
