% How a path ends for an agent that has a choice of goals, or that may arrive with a wait.
% Such an agent has no goal/2 and no dist/2 here. If it takes V and is X steps late, it arrives at time D+X,
% where option(_,A,V,D,Least) gives D. An option that is not offered yet would make it later than its offer.
% `core` reads this file only for such agents, and always from the installed folder.
% Reads option/5, offer/4, limit/3, claims/1, wanted/2, hold/4, grown/4, last/2, homes/5, most_steps/1, the
% switches parks/0 and edited/0, and the vocabulary of at.lp, states.lp and view.lp.
% Defines takes/2, unused/1 and held/2.

#program base.

{ unused(V) } :- wanted(V,priced).

#program grow(k).

% An agent takes one goal, unless it is later than all that it is offered.
{ takes(A,V) } :- option(k,A,V,_,_).
:- option(k,A,V,_,Least), takes(A,V), not late(A,Least).
:- offer(k,A,_,X), not late(A,X+1), not takes(A,V) : option(_,A,V,_,Least), Least <= X.
:- offer(k,A,_,_), 2 { takes(A,V) }.

% No two claim the same one.
contested(k,V) :- option(k,A,V,_,_), claims(A).
:- contested(k,V), 2 { takes(A,V) : claims(A) }.

% A goal that has a price is taken, or the price is paid. With no goal to spare, each is taken.
beyond(k) :- limit(k,A,X), late(A,X+1).
:- limit(k), wanted(V,_), not unused(V), not beyond(k), not takes(A,V) : option(_,A,V,_,_), claims(A).

% Each way to arrive that this shot offers.
arrival(k,A,V,X,D+X) :- offer(k,A,First,Last), option(_,A,V,D,Least), X = First..Last, X >= Least.
:- arrival(k,A,V,X,T), most_steps(N), T > N, takes(A,V), late(A,X).

% From the step after an arrival, the goal is held, and nobody is on it.
{ held(V,F..L) } :- hold(k,V,F,L).
:- hold(k,V,F,L), T = F..L, held(V,T-1), not held(V,T).
:- parks, arrival(k,A,V,X,T), takes(A,V), not late(A,X+1), not held(V,T+1).
:- hold(k,V,F,L), T = F..L, held(V,T), at(A,V,T).
:- reach(k,A,V,T), at(A,V,T), held(V,T).

% Nor is anybody there at the arrival itself, even where an edit lets agents share a vertex.
:- parks, edited, arrival(k,A,V,X,T), takes(A,V), not late(A,X+1), at(B,V,T), B != A.
:- parks, edited, reach(k,B,V,T), at(B,V,T), arrival(_,A,V,X,T), A != B, takes(A,V), not late(A,X+1).

% An agent that has its layers is on the goal that it takes when it arrives, and in a final state.
due(k,A,V,X,D+X) :- grown(k,A,First,Last), option(_,A,V,D,Least), X = First..Last, X >= Least.
:- due(k,A,V,X,T), takes(A,V), late(A,X), not late(A,X+1), not at(A,V,T).
:- due(k,A,V,X,T), takes(A,V), late(A,X), not late(A,X+1), has_states(A), not in(A,S,T) : final(A,S), on(S,V).

#program view(k).

% What added rules see of an agent that keeps to its layers.
way_to_end(k,A,V,X,D+X) :- depth(k,A,Most), option(_,A,V,D,Least), X = Least..Most.
ended(k,A,V,T)   :- way_to_end(k,A,V,X,T), takes(A,V), not late(A,X+1), last(k,L), T <= L.
ended(k,A,V,T+1) :- ended(k,A,V,T), last(k,L), T < L.
over(k,A,T+1)    :- ended(k,A,_,T).

% It arrives as soon as it stays in a final state, and has no position after that.
:- way_to_end(k,A,V,X,T), takes(A,V), late(A,X), not late(A,X+1), not has_states(A), at(A,V,T-1).
:- way_to_end(k,A,V,X,T), takes(A,V), late(A,X), not late(A,X+1), final(A,S), on(S,V), in(A,S,T-1).
:- over(k,A,T), at(A,V,T).

% On a goal of its pool it is seen if it passes by or has parked there, and not otherwise.
{ seen(A,V,F..L) } :- homes(k,A,V,F,L).
fresh(k,A,V,F..L)  :- homes(k,A,V,F,L).
:- parks, ended(k,A,V,T), not seen(A,V,T).
:- within(k,A), homes(_,A,V,F,L), T = F..L, seen(A,V,T), not at(A,V,T), not ended(k,A,V,T).
