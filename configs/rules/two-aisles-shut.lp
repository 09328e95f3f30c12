% For warehouse-10-20-10-2-1: nobody drives into two stretches of aisle until step 80 is over.
shut((60..100,28); (60..100,31)).
:- shut(V), move(_,_,V,T), T <= 80.
