% A one-way aisle. For instances/warehouse.scen.

% The aisle in row 6 leads east, between the shelves.
eastward((4..32,6)).

% Nobody moves west out of one of its cells.
:- eastward((X,Y)), move(_,(X,Y),(X-1,Y),_).
