% Facility location: each node pays for its nearest open facility, and none may be very far.
{ open(V) } :- node(V).
nearest(V,D) :- node(V), D = #min { W : arc(U,V,W), open(U) ; 12 }.
:- node(V), #max { W : arc(U,V,W), open(U) } = 9.
#minimize { D,V : nearest(V,D) ; 9,V,open : open(V) }.
