% Shared by `shift` and `shift-graph`: shift(U,V,T) takes whoever is on U to V, arriving at T.
% Reads reach/4 and step/2. Defines shift/3.
#program grow(k).

% The steps that some agent can take into a position of this shot.
link(k,U,V,T) :- reach(k,A,V,T), step(U,V), reach(K,A,U,T-1).

% Each may be a shift. The first shot that has the step defines the atom.
{ shift(U,V,T) } :- link(k,U,V,T), #false : link(K,U,V,T), K < k.

% At most one shift leaves a vertex.
:- link(k,U,_,T), 2 { shift(U,V,T) }.
