% Each agent makes its calls in any order, as a plain constraint.
:- call(A,_,V), agent(A), not at(A,V,_).
