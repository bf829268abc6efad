% A network in which light arcs inhibit, and all arcs lie on cycles.
{ seed(V) } :- node(V).
on(V) :- seed(V).
on(V) :- node(V), #sum { W,U : arc(U,V,W), on(U), W > 3 ; -W,U : arc(U,V,W), on(U), W <= 3 } >= 9.
:- arc(U,V,W), W > 4, not on(U), not on(V).
#minimize { 1,V : seed(V) }.
