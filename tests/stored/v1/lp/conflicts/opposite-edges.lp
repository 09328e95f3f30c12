% The swap conflict for `move`, `pass` and `pass-graph`, which have an atom for each edge that an agent takes.
% Reads reach/4, and move/4 or pass/4. Defines crossed/4.
#program grow(k).

% Somebody goes from U to V, into a position of this shot.
crossed(k,U,V,T) :- reach(k,A,V,T), move(A,U,V,T).
crossed(k,U,V,T) :- reach(k,A,V,T), pass(A,U,V,T), U != V.

% Nobody goes the other way at that time.
:- crossed(k,U,V,T), crossed(K,V,U,T).
