% Movement by positions and shifts (shifts.lp), which imply each other.
% Reads reach/4, step/2, shift/3, query/1 and underway/2. Defines at/3.
#program grow(k).

% Positions are chosen.
{ at(A,V,T) } :- reach(k,A,V,T), T > 0.

% A change of position is a shift.
:- reach(k,A,V,T), step(U,V), at(A,U,T-1), at(A,V,T), not shift(U,V,T).

% A later shot adds successors to old positions, so each query states these two rules anew.
#program ask(k).

% A shift takes along an agent that is under way,
:- query(k), at(A,U,T-1), underway(A,T), shift(U,V,T), not at(A,V,T).

% and that agent is next on its vertex or a neighbour.
:- query(k), at(A,U,T-1), underway(A,T), not at(A,V,T) : step(U,V).
