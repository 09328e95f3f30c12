% For the first agent of warehouse-10-20-10-2-1-random-1.scen: a call that is off its way.
call(0,1,(91,6)).
