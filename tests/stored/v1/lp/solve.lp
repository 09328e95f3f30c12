% The entry for plain clingo: it solves a fact file at a given horizon, from the same files as aspmapf.
%
%   clingo lp/solve.lp FACTS -c horizon=12
%
% With clingo from pip, the command is `python -m clingo --enable-python`. For the other variants, add
% `-c objective=makespan` or the file lp/conflicts/follow.lp, or start from solve-vanish.lp.
#include "solve-vanish.lp".
#include "conflicts/parked.lp".

#program base.

% Added rules see an agent that has arrived on its goal,
parked(A,V,S+1..horizon) :- arrives(A,S), goal(A,V).
at(A,V,T) :- parked(A,V,T), not run_over(A).

% unless another one comes by, which only an edit of parked.lp can allow.
run_over(A) :- parked(A,V,T), at(B,V,T), underway(B,T).
