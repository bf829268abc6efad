% Neighbours must get different loads.
{ open(V) } :- node(V).
load(V,S) :- node(V), S = #sum { W,U : arc(U,V,W), open(U) }.
:- arc(U,V,_), load(U,S), load(V,S).
#minimize { 1,V : open(V) }.
