% Target set selection: a node is on if enough weight comes from others that are.
{ seed(V) } :- node(V).
on(V) :- seed(V).
on(V) :- node(V), #sum { W,U : arc(U,V,W), on(U) } >= 13.
:- node(V), not on(V).
#minimize { 1,V : seed(V) }.
