% For the sum of costs under `iterative`: a question also limits the penalties.
% Reads query/1, budget/2, allowed/3 and penalty/3.
#program ask(k).

:- query(k), budget(k,B), #sum { W,A,D : penalty(A,D,W), allowed(k,A,Most), D <= Most } > B.
