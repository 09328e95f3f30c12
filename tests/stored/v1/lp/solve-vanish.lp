% The entry for plain clingo under --at-goal vanish, and all but the end of solve.lp: see there.
% Reads vertex/1, edge/2, agent/1, start/2 and goal/2. Defines what Python would give: dist/2, reach/4, delay/3.
#include "base.lp".
#include "movement/at.lp".
#include "conflicts/vertex.lp".
#include "conflicts/swap.lp".
#include "objectives/late.lp".
#include "objectives/soc.lp".

#script (python)
# Ground all parts in a single shot. `python -m clingo` grounds by itself, and never calls `main`.
from clingo import Control, Function

def ground_once(control, parts, ground=Control.ground):
    ground(control, [("base", []), ("delays", [Function("k")]), ("grow", [Function("k")])])

def main(control):
    control.ground([])
    control.solve()

Control.ground = ground_once
#end.

#program base.
#const horizon = 20.
#const objective = soc.
#defined parked/3.

% The positions that an agent can get to, and its shortest distance.
ahead(A,V,0) :- start(A,V).
ahead(A,V,T+1) :- ahead(A,U,T), step(U,V), T < horizon.
dist(A,D) :- goal(A,V), ahead(A,V,D), D = #min { T : ahead(A,V,T) }.
:- agent(A), not dist(A,_).

% Of those, the ones that lead on to its goal.
reach(k,A,V,T) :- ahead(A,V,T), goal(A,V).
reach(k,A,U,T-1) :- reach(k,A,V,T), step(U,V), ahead(A,U,T-1).

% It may be late, but arrives by the horizon.
delay(k,A,1..horizon-D) :- dist(A,D).
underway(A,0..D) :- dist(A,D).
underway(A,D+X) :- dist(A,D), late(A,X).
arrives(A,T) :- underway(A,T), not underway(A,T+1).

% It has one path, whose last step is no wait.
:- underway(A,T), not 1 { at(A,V,T) } 1.
:- at(A,V,T), not underway(A,T), not parked(A,V,T).
:- arrives(A,T), goal(A,V), not at(A,V,T).
:- arrives(A,T), goal(A,V), at(A,V,T-1).
move(A,U,V,T) :- at(A,U,T-1), at(A,V,T), step(U,V), U != V.

% The optimization value is the sum of costs, or the makespan.
#minimize { W*D,A : weight(A,W), dist(A,D), objective = soc; W,A,D : penalty(A,D,W), objective = soc }.
#minimize { 1,T : underway(A,T), T > 0, objective = makespan }.

#show at/3.
