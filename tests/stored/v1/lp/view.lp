% What added rules see. Their at/3 and move/4 are renamed to seen/3 and moved/4, and they are grounded with
% this part whenever an agent that they have objected to gets more positions. A stock run does not read it.
% Reads shown/3, depth/3, asked/2, tail/4, pays/2 and the switches parks/0, exact/0 and moves/0.
% Defines seen/3, moved/4, fresh/4, within/2 and penalty/3.
#program base.

% An agent that parks is seen on its goal for ever.
home(A,V) :- goal(A,V), parks.

#program delays(k).

% The penalty of soc.lp, at the weight that it gave each agent.
penalty(A,D,W) :- delay(k,A,D), late(A,D), pays(A,W).

#program grow(k).

% A path ends with its last arrival, so its last step is not a wait.
:- reach(k,A,V,T), goal(A,V), dist(A,D), late(A,T-D), not late(A,T-D+1), at(A,V,T-1).

#program view(k).

% The positions that an agent has gained since it was last shown; and with them, the new times on its goal.
new(k,A,V,T) :- shown(k,A,Since), reach(K,A,V,T), K > Since.
fresh(k,A,V,T) :- new(k,A,V,T).
fresh(k,A,V,F..L) :- tail(k,A,F,L), goal(A,V).

% An agent is seen where it is, and moves when that changes.
seen(A,V,T) :- new(k,A,V,T), at(A,V,T), not home(A,V).
moved(A,U,V,T) :- moves, new(k,A,V,T), at(A,V,T), step(U,V), U != V, at(A,U,T-1).

% At home it is seen if it has arrived, or passes by, and not otherwise. These are constraints on a choice
% because the position may come in a later shot than the atom.
{ seen(A,V,F..L) } :- tail(k,A,F,L), goal(A,V).
:- tail(k,A,F,L), T = F..L, goal(A,V), dist(A,D), not late(A,T-D+1), not seen(A,V,T).
:- new(k,A,V,T), home(A,V), at(A,V,T), not seen(A,V,T).
:- new(k,A,V,T), home(A,V), dist(A,D), late(A,T-D+1), seen(A,V,T), not at(A,V,T).

% A stray position could satisfy a rule such as a waypoint. So there is none after the arrival,
:- new(k,A,V,T), at(A,V,T), dist(A,D), T > D, not late(A,T-D).

% and none beside the path.
moment(k,A,T) :- exact, new(k,A,V,T).
:- moment(k,A,T), 2 { at(A,V,T) }.

% A rule that more positions could satisfy waits until all of them are seen: until the agent keeps to its
% layers, or a question of `iterative` or `jump` holds it to its horizon.
within(k,A) :- depth(k,A,D), not late(A,D+1).
within(k,A) :- asked(k,Q), query(Q), agent(A).
