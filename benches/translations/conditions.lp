% A node is on if all that it watches are. What is watched depends on what is on, along true cycles.
{ seed(V) } :- node(V).
on(V) :- seed(V).
watched(U) :- on(V), arc(U,V,_).
on(V) :- arc(S,V,W), W > 4, on(S), watched(S); on(U) : arc(U,V,_), watched(U).
:- node(V), not on(V).
#minimize { 1,V : seed(V) }.
