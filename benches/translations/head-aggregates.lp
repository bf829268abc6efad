% Each node draws a bounded weight from open nodes.
{ open(V) } :- node(V).
5 <= #sum { W,U : uses(U,V) : arc(U,V,W), open(U) } <= 12 :- node(V), not open(V).
#max { W : backup(U,V) : arc(U,V,W), open(U) } >= 3 :- node(V), not open(V).
#minimize { 1,V : open(V) }.
