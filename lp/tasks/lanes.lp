% Long edges: an edge of D steps is a lane of D-1 places, on which an agent neither waits nor turns round.
% Reads agent/1 and long_edge(U,V,D). Declares a memory, as ../state-graph.lp describes.

% The places from U to V, which the graph has as vertices.
place(U,V,0,U)           :- long_edge(U,V,D).
place(U,V,I,lane(U,V,I)) :- long_edge(U,V,D), I = 1..D-1.
place(U,V,D,V)           :- long_edge(U,V,D).
hidden(P) :- place(U,V,_,P), P != U, P != V.

way(up;down).
link(P,Q,up)   :- place(U,V,I,P), place(U,V,I+1,Q).
link(Q,P,down) :- link(P,Q,up).

% The mode is the way that the agent goes along a lane, or off.
first_mode(A,lane,off) :- agent(A).
event(lane,P,Q,along(W)) :- link(P,Q,W), hidden(Q).
event(lane,P,Q,leave(W)) :- link(P,Q,W), not hidden(Q).
switch(lane,(off;M),along(W),W) :- way(M), way(W).
switch(lane,M,leave(W),off)     :- way(M), way(W).

% It does not turn round,
barred(lane,M,(along(W);leave(W))) :- way(M), way(W), W != M.

% and it does not wait.
event(lane,P,P,wait) :- hidden(P).
barred(lane,M,wait)  :- way(M).
