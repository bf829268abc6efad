% A server has to be near, and nodes come near through the servers that there are.
near(V) :- node(V), V \ 2 = 0.
near(U) :- serves(V), arc(U,V,_).
serves(U) : arc(U,V,_), near(U) ; alone(V) :- node(V).
#minimize { 1,V : serves(V) ; 2,V : alone(V) }.
