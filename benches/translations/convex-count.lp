% A recursive count with both bounds.
{ seed(V) } :- node(V).
on(V) :- seed(V).
on(V) :- node(V), 2 <= #count { U : arc(U,V,_), on(U) } <= 3.
:- node(V), not on(V), #count { U : arc(U,V,_), not on(U) } >= 1.
#minimize { 2,V : seed(V) ; 1,V : node(V), not on(V) }.
