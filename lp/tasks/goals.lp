% A choice of goals: an agent ends on a member of one of its pools. The pool `anywhere` has every vertex.
% No two agents that claim their goals end on the same vertex, even if they vanish there.
% Reads goal(A,V), potential_goals(A,List), listed(List,V), anywhere(A) and the switch assign/0.
% Defines pool/2, member/2 and claims/1.

% An agent with a plain goal has just that one.
pool(A,own(A))   :- goal(A,_), not assign.
member(own(A),V) :- goal(A,V), not assign.

% A listed goal goes to one agent only.
pool(A,L)   :- potential_goals(A,L), not assign.
member(L,V) :- listed(L,V), not goal(_,V), not assign.
claims(A)   :- potential_goals(A,_).

pool(A,anywhere) :- anywhere(A).

% Under --assign, all goals are in one pool.
pool(A,all)   :- assign, agent(A), not anywhere(A).
member(all,V) :- assign, goal(_,V).
member(all,V) :- assign, listed(_,V).
claims(A)     :- assign, agent(A), not anywhere(A).
