% Each node needs a server among the open nodes before it.
{ open(V) } :- node(V).
serves(U) : arc(U,V,_), open(U) :- node(V).
:- open(V), not serves(V).
#minimize { 1,V : serves(V) }.
