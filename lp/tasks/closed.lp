% Closed places: nobody is there meanwhile, not even an agent that has arrived.
% Reads closed(V,From,To) and at/3.

:- closed(V,From,To), at(_,V,T), From <= T, T <= To.
