% A count that is assigned inside a cycle.
{ seed(V) } :- node(V).
on(V) :- seed(V).
degree(V,N) :- node(V), N = #count { U : arc(U,V,_), on(U) }.
on(V) :- degree(V,N), N >= 2.
:- arc(U,V,W), W > 4, not on(U), not on(V).
#minimize { 1,V : seed(V) }.
