% A one-way ring of eight vertices, with a two-way street at every second one. A fact file may hold rules.
vertex(ring(0..7)).
edge(ring(I), ring((I+1)\8)) :- vertex(ring(I)).

exit(mill,0; park,2; dock,4; farm,6).
vertex(Street) :- exit(Street,_).
edge(Street, ring(I)) :- exit(Street,I).
edge(ring(I), Street) :- exit(Street,I).

trip(bus,mill,farm; car,park,dock; van,dock,park; taxi,farm,mill).
agent(A) :- trip(A,_,_).
start(A,From) :- trip(A,From,_).
goal(A,To) :- trip(A,_,To).
