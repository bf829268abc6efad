% A network in which light arcs inhibit, and all arcs lie on cycles.
{ seed(V) } :- node(V).
on(V) :- seed(V).
on(V) :- node(V), #sum { W,U : arc(U,V,W), on(U), W > 2 ; -W,U : arc(U,V,W), on(U), W <= 2 } >= 12.
#minimize { 3,V : seed(V) ; 2,V : node(V), not on(V) }.
