% Each agent makes its first call before its second, as a constraint with a helper.
done(A) :- call(A,1,First), at(A,First,S), call(A,2,Second), at(A,Second,T), S <= T.
:- agent(A), not done(A).
