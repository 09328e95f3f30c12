% For hall.yaml: nobody is on a goal before step 60.
:- goal(_,V), at(_,V,0..59).
