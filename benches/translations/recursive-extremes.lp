% A minimum and a maximum inside a cycle, of which one is not convex.
{ seed(V) } :- node(V).
on(V) :- seed(V).
on(V) :- node(V), #max { W : arc(U,V,W), on(U) } >= 7, #min { W : arc(U,V,W), on(U) } != 3.
:- arc(U,V,_), not on(U), not on(V).
#minimize { 1,V : seed(V) }.
