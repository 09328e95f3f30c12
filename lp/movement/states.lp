% What the searches have taken over from a user's rules: state graphs, closed times and prices.
% `core` reads it only under such rules, and always from the installed folder.
% Reads state/4, next/4, on/2, final/2, pending/4, closed/5, toll/7, the ends of slices, and the vocabulary of
% at.lp and view.lp. Defines in/3 and owes/4.
#program grow(k).

% An agent with a state graph moves through it as at.lp moves one through the map.
in(A,S,0) :- state(k,A,S,0).
{ in(A,S,T) } :- state(k,A,S,T), padded_next(A,R,S,0,0,0,0), state(K,A,R,T-1), not not in(A,R,T-1).
:- state(k,A,F,T), final(A,F), dist(A,D), late(A,T-D), not late(A,T-D+1), not in(A,S,T) : final(A,S).

% The states on one vertex come in different shots. So its position is a choice that each of them forces.
{ at(A,V,T) } :- reach(k,A,V,T), has_states(A).
:- state(k,A,S,T), in(A,S,T), on(S,V), not at(A,V,T).

% For the same reason a position may come before one that leads to it. Rules about moves can name that now.
#external at(A,V,T) : pending(k,A,V,T). [free]

% The ends of a slice, as in slices.lp.
#external in(A,S,T) : state_entry(k,A,S,T). [free]
:- state_exit(k,A,T,D), not late(A,D+1), not in(A,S,T) : state_way(k,A,D,S).

% Nobody takes a step at a time when it is closed. One that is closed at time 0 comes as a wait.
:- closed(k,A,U,V,T), at(A,V,T), at(A,U,T-1).
:- closed(k,A,V,V,0), at(A,V,0).

% A step that leaves the agent's cheapest way owes the difference W, at level L.
owes(k,L,W,toll(A,T)) :- toll(k,A,R,S,T,L,W), has_states(A), in(A,R,T-1), in(A,S,T).
owes(k,L,W,toll(A,T)) :- toll(k,A,U,V,T,L,W), not has_states(A), at(A,U,T-1), at(A,V,T).

% For speed alone, steps are read through copies with more arguments: see aspmapf/asp/joins.py.
padded_next(A,R,S,0,0,0,0) :- next(k,A,R,S).
padded_step(U,V,0,0,0,0) :- step(U,V).

#program view(k).

% Such an agent may pass its goal before it can arrive,
seen(A,V,T) :- new(k,A,V,T), has_states(A), home(A,V), dist(A,D), T < D, at(A,V,T).

% and a pending position must not stray beside its path.
moment(k,A,T-1) :- exact, new(k,A,V,T), has_states(A).
