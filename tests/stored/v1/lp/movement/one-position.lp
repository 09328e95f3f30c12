% Shared by `move`, `pass` and `shift`.
% Reads reach/4, start/2 and at/3. Defines at/3 at time 0.
#program grow(k).

% An agent begins on its start.
at(A,V,0) :- reach(k,A,V,0), start(A,V).

% It is in at most one place at a time.
:- reach(k,A,_,T), 2 { at(A,V,T) }.
