% The same network over time: the predicate is recursive, and no ground atom is.
{ seed(V) } :- node(V).
on(V,0) :- seed(V).
on(V,T+1) :- node(V), T = 0..3,
             #sum { W,U : arc(U,V,W), on(U,T), W > 3 ; -W,U : arc(U,V,W), on(U,T), W <= 3 } >= 7.
#minimize { 1,V : seed(V) ; 2,V : node(V), not on(V,4) }.
