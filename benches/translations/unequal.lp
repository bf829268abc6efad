% A recursive count that must miss one value.
{ seed(V) } :- node(V).
on(V) :- seed(V).
on(V) :- arc(S,V,W), W > 5, on(S), #count { U : arc(U,V,_), on(U) } != 2.
:- arc(U,V,W), W > 4, not on(U), not on(V).
#minimize { 1,V : seed(V) }.
